//! Each rule of the kernel, on the smallest automata that show where it must draw the line.

mod examples;
mod notation;

mod bounds;
mod grids;
mod ill_formed;
mod inputs;
mod links;
mod loops;
mod other_pairs;
mod proofs;
mod sets;
mod statements;
mod stored;
mod weak_links;
