//! The groups of flags that several commands share, and what each means to the library.
//!
//! Most groups have a method `apply`, which adds their flags to an `Options` or a `Reader`.

mod as_typed;
mod inputs;
mod limits;
mod matrix;
mod outputs;
mod privacy;
mod reading;
mod search;
mod slack;
mod views;

use clap::{Args, ValueEnum};

use crate::evidence::Direction;

pub(super) use as_typed::ReadingAsTyped;
pub(super) use inputs::{AutomatonFile, Inputs, OneOrTwoFiles, PairFiles};
pub(super) use limits::{Limits, parse_seconds};
pub(super) use matrix::{MatrixFlags, export_flags};
pub(super) use outputs::{AutomatonOutput, OutputFile};
pub(super) use privacy::{BothFlag, DeltaFlag, EpsilonFlag};
pub(super) use reading::ReadingFlags;
pub(super) use search::{MethodSelection, SearchFlags, SolverConfig};
pub(super) use slack::{GrowthFlags, SlackFlags, ToleranceFlag};

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum DirectionFlag {
    Forward,
    Backward,
}

impl From<DirectionFlag> for Direction {
    fn from(flag: DirectionFlag) -> Self {
        match flag {
            DirectionFlag::Forward => Self::Forward,
            DirectionFlag::Backward => Self::Backward,
        }
    }
}

#[derive(Args)]
pub(super) struct JsonFlag {
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}
