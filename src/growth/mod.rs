//! Loops on which the left gains: the search for them, and the proof of what they gain.

mod beam;
mod eigenvector;
mod geometric;
mod spectrum;

pub(crate) use beam::search_loops;
pub(crate) use spectrum::Spectra;
