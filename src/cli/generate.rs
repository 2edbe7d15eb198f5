//! The command `generate`.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};
use simatrix_formats::Rational;

use super::io::{self, GOOD};
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::files::FileFormat;
use crate::models::{
    Construction, Pairing, Random, crowds, filter_lock, grades, scheduler, treiber,
};
use crate::semiring::Semiring;

#[derive(Subcommand)]
pub(super) enum Generate {
    /// The Grades protocol (left) and its specification (right)
    #[command(after_help = "Example:\n  simatrix generate grades 2 8 -o grades")]
    Grades {
        /// The number of grades
        grades: u32,
        /// The number of students
        students: u32,
        #[command(flatten)]
        files: Files,
    },
    /// The Crowds protocol (left) and probable innocence (right)
    #[command(after_help = "Example:\n  simatrix generate crowds 40 14 4/5 -o crowds")]
    Crowds {
        /// The number of members
        members: u32,
        /// How many of them are corrupt
        corrupt: u32,
        /// The probability of passing the message on
        forward: Rational,
        #[command(flatten)]
        files: Files,
    },
    /// Treiber's lock-free stack (left) and an atomic stack (right)
    #[command(after_help = "Example:\n  simatrix generate treiber 3 2 -o stack")]
    Treiber {
        /// The number of threads
        threads: u8,
        /// The calls that each makes
        calls: u8,
        /// Let a pop swap without comparing
        #[arg(long)]
        broken: bool,
        #[command(flatten)]
        files: Files,
    },
    /// Peterson's filter lock (left) and mutual exclusion (right)
    #[command(after_help = "Example:\n  simatrix generate filter 3 -o lock")]
    Filter {
        /// The number of threads
        threads: u8,
        /// Leave out one level
        #[arg(long)]
        broken: bool,
        #[command(flatten)]
        files: Files,
    },
    /// Milner's scheduler (left) and the cycle of its starts (right)
    #[command(after_help = "Example:\n  simatrix generate scheduler 10 -o ring")]
    Scheduler {
        /// The number of tasks
        tasks: u32,
        #[command(flatten)]
        files: Files,
    },
    /// A random automaton, or a pair
    #[command(after_help = "Examples:
  simatrix generate random --semiring max-plus --states 50 --probability 0.1 --seed 7
  simatrix generate random --tree --states 40 --pair forward -o trees")]
    Random(Family),
}

#[derive(Clone, Copy, ValueEnum)]
enum Side {
    Left,
    Right,
}

#[derive(Args)]
pub(super) struct Files {
    /// For a pair, write NAME.left.wa and NAME.right.wa; for one automaton, the file NAME
    #[arg(short, long, value_name = "NAME")]
    output: Option<PathBuf>,
    /// Write only this side of the pair
    #[arg(long, value_enum)]
    side: Option<Side>,
    /// The format [default: wa or wta; for concurrent programs, aut]
    #[arg(long, value_name = "FORMAT")]
    to: Option<FileFormat>,
}

#[derive(Clone, Copy, ValueEnum)]
enum PairFlag {
    /// Included, by a forward simulation
    Forward,
    /// Included, by a backward simulation
    Backward,
    /// Included, by a forward simulation and then a backward one
    ForwardBackward,
    /// Included, by a backward simulation and then a forward one
    BackwardForward,
    /// Equivalent
    Equal,
    /// Drawn independently
    Unrelated,
}

#[derive(Clone, Copy, ValueEnum)]
enum ConstructionFlag {
    /// Split a third of the states on each side
    Split,
    /// Make each state of one side a mixture of two of the other
    Blend,
    /// Partially execute a third of the states on each side
    Retime,
}

#[derive(Args)]
pub(super) struct Family {
    /// The number of states; in a related pair, each side has about a third more
    #[arg(long, default_value_t = 10)]
    states: usize,
    /// plus-times, max-plus, min-plus or boolean
    #[arg(long, default_value = "plus-times")]
    semiring: Semiring,
    /// The number of letters; for trees, of symbols of each arity
    #[arg(long, default_value_t = 3)]
    letters: usize,
    /// About how many transitions each state has
    #[arg(long, default_value_t = 3)]
    degree: usize,
    /// In place of a degree, the probability of each possible transition
    #[arg(long, value_name = "P", conflicts_with_all = ["degree", "tree"])]
    probability: Option<Rational>,
    /// The largest weight
    #[arg(long, value_name = "W", default_value_t = 16)]
    max_weight: u64,
    /// Make tree automata
    #[arg(long)]
    tree: bool,
    /// The most children of a symbol
    #[arg(long, default_value_t = 2, requires = "tree")]
    arity: usize,
    /// Make two automata that are related like this
    #[arg(long, value_enum)]
    pair: Option<PairFlag>,
    /// Also multiply each left state by a weight, so that the simulation is no matrix of ones
    #[arg(long, requires = "pair")]
    rescale: bool,
    /// Also multiply every state of both sides by its own weight, as pushing does
    #[arg(long, requires = "pair")]
    disguise: bool,
    /// How to make a related pair [default: split]
    #[arg(long, value_enum, value_name = "HOW", requires = "pair")]
    by: Option<ConstructionFlag>,
    /// The same seed gives the same automata
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    files: Files,
}

impl Files {
    fn one(&self, automaton: &Automaton) -> Result<()> {
        io::write_automaton(automaton, self.to, self.output.as_deref())
    }

    fn systems(&self, pair: (Automaton, Automaton)) -> Result<()> {
        let by_name = self
            .output
            .as_deref()
            .filter(|_| self.side.is_some())
            .and_then(FileFormat::of_extension);
        Self {
            output: self.output.clone(),
            side: self.side,
            to: self.to.or(by_name).or(Some(FileFormat::Aut)),
        }
        .pair(pair)
    }

    fn pair(&self, (left, right): (Automaton, Automaton)) -> Result<()> {
        let stem = match (self.side, &self.output) {
            (Some(Side::Left), _) => return self.one(&left),
            (Some(Side::Right), _) => return self.one(&right),
            (None, Some(stem)) => stem,
            (None, None) => {
                return Err(Error::Invalid(
                    "a pair needs -o NAME for its two files, or --side to print one".to_owned(),
                ));
            }
        };
        for (side, automaton) in [("left", left), ("right", right)] {
            let (format, mut path) =
                (self.to.unwrap_or_else(|| automaton.format_for(None, None)), stem.clone());
            path.as_mut_os_string().push(format!(".{side}.{format}"));
            io::write_to(Some(&path), |out| automaton.write_as(format, out))?;
            io::remark(
                GOOD,
                "wrote",
                &format!("{}, with {} states", path.display(), automaton.state_count()),
            );
        }
        Ok(())
    }
}

impl Family {
    fn run(&self) -> Result<()> {
        let mut family = Random::new(self.semiring, self.states)
            .letters(self.letters)
            .degree(self.degree)
            .max_weight(self.max_weight);
        family = self.probability.iter().map(Rational::to_f64).fold(family, Random::probability);
        family = if self.tree { family.trees(self.arity) } else { family };
        family = if self.rescale { family.rescaled() } else { family };
        family = if self.disguise { family.disguised() } else { family };
        family = family.construction(match self.by {
            None | Some(ConstructionFlag::Split) => Construction::Split,
            Some(ConstructionFlag::Blend) => Construction::Blend,
            Some(ConstructionFlag::Retime) => Construction::Retime,
        });
        let pairing = match self.pair {
            None => return self.files.one(&family.automaton(self.seed)?),
            Some(PairFlag::Forward) => Pairing::Forward,
            Some(PairFlag::Backward) => Pairing::Backward,
            Some(PairFlag::ForwardBackward) => Pairing::ForwardBackward,
            Some(PairFlag::BackwardForward) => Pairing::BackwardForward,
            Some(PairFlag::Equal) => Pairing::Equal,
            Some(PairFlag::Unrelated) => Pairing::Unrelated,
        };
        self.files.pair(family.pair(pairing, self.seed)?)
    }
}

impl Generate {
    pub(super) fn run(&self) -> Result<()> {
        match self {
            Self::Grades { grades: count, students, files } => {
                files.pair(grades(*count, *students)?)
            }
            Self::Crowds { members, corrupt, forward, files } => {
                files.pair(crowds(*members, *corrupt, forward)?)
            }
            Self::Treiber { threads, calls, broken, files } => {
                files.systems(treiber(*threads, *calls, *broken)?)
            }
            Self::Filter { threads, broken, files } => {
                files.systems(filter_lock(*threads, *broken)?)
            }
            Self::Scheduler { tasks, files } => files.systems(scheduler(*tasks)?),
            Self::Random(family) => family.run(),
        }
    }
}
