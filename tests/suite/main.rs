//! Tests of the library and the command as users meet them. They need the solvers that
//! `scripts/test` installs, and fail without them.

mod alone;
mod closures;
mod commands;
mod cross_check;
mod deltas;
mod dialects;
mod distances;
mod docs;
mod elaborate;
mod faults;
mod fixtures;
mod fsts;
mod graphviz;
mod large_files;
mod library;
mod limits;
mod longest_paths;
mod methods;
mod misreads;
mod offline;
mod paper;
mod pinned;
mod prepared;
mod privacy;
mod questions;
mod ratios;
mod reading;
mod rounding;
mod sentences;
mod shell;
mod signs;
mod silence;
mod size;
mod solvers;
#[path = "../support/mod.rs"]
mod support;
mod systems;
mod theorems;
mod verdicts;
mod views;
mod writing;
