//! The commands that put a question about a pair to all methods: `check`, `equiv`, `bound`, `rate`,
//! `ratio` and `delta`.

use clap::{Args, ValueEnum};
use simatrix_formats::Rational;

use crate::automaton::Pair;
use crate::cli::exit::Exit;
use crate::cli::flags::{
    BothFlag, DeltaFlag, DirectionFlag, EpsilonFlag, GrowthFlags, Inputs, MethodSelection,
    OneOrTwoFiles, PairFiles, SearchFlags, SlackFlags, ToleranceFlag,
};
use crate::cli::search::run_and_report;
use crate::cli::session::Session;
use crate::error::Result;
use crate::io::read_loop;
use crate::questions::{Method, Options, Report};

#[derive(Clone, Copy, ValueEnum)]
enum MethodFlag {
    /// All ways, the cheap ones first
    Auto,
    /// The paper's: one matrix, after partial execution for d = 1, 2, …
    Simulation,
    /// The search over pairs of vectors
    Saturation,
}

impl From<MethodFlag> for Method {
    fn from(flag: MethodFlag) -> Self {
        match flag {
            MethodFlag::Auto => Self::Auto,
            MethodFlag::Simulation => Self::Simulation,
            MethodFlag::Saturation => Self::Saturation,
        }
    }
}

#[derive(Args)]
pub(in crate::cli) struct Check {
    #[command(flatten)]
    files: OneOrTwoFiles,
    #[command(flatten)]
    slack: SlackFlags,
    #[command(flatten)]
    epsilon: EpsilonFlag,
    #[command(flatten)]
    delta: DeltaFlag,
    #[command(flatten)]
    both: BothFlag,
    /// The ways to prove it
    #[arg(long, value_enum, default_value = "auto")]
    method: MethodFlag,
    /// Only simulations of this direction
    #[arg(long, value_enum)]
    direction: Option<DirectionFlag>,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    selection: MethodSelection,
}

impl Check {
    pub(in crate::cli) fn run(&self, session: &Session) -> Result<Exit> {
        let inputs = self.files.inputs().with_length_pending_if(self.delta.is_given());
        run_and_report(&inputs, &self.search, session, |pair, mut options| {
            options = self.slack.apply(options);
            options = self.epsilon.apply(options);
            options = self.delta.apply(options);
            options = self.both.apply(options);
            options = self.selection.apply(options);
            if let Some(direction) = self.direction {
                options = options.direction(direction.into());
            }
            pair.check(&options.method(self.method.into()))
        })
    }
}

#[derive(Args)]
pub(in crate::cli) struct Equiv {
    #[command(flatten)]
    files: PairFiles,
    #[command(flatten)]
    tolerance: ToleranceFlag,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    selection: MethodSelection,
}

impl Equiv {
    pub(in crate::cli) fn run(&self, session: &Session) -> Result<Exit> {
        let inputs = self.files.inputs().with_negative_weights();
        run_and_report(&inputs, &self.search, session, |pair, mut options| {
            options = self.tolerance.apply(options);
            options = self.selection.apply(options);
            pair.equiv(&options)
        })
    }
}

// The flags of `bound`, `rate` and `ratio`, which each seek the least value of one parameter.
#[derive(Args)]
struct LeastValueFlags {
    /// Start from this loop: a word such as 'a^3 b', or a term with a hole such as 'pair(_, leaf)'
    #[arg(long = "loop", value_name = "LOOP", allow_hyphen_values = true)]
    loops: Vec<String>,
    /// Stop when the bounds are this close: relative in plus-times and for a ratio, absolute elsewhere [default: 1e-6, and 1e-3 with a δ]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    precision: Option<Rational>,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    selection: MethodSelection,
}

impl LeastValueFlags {
    /// Asks `question` with these flags, and prints the report.
    fn run(
        &self,
        inputs: &Inputs<'_>,
        session: &Session,
        question: impl FnOnce(&Pair, Options) -> Result<Report>,
    ) -> Result<Exit> {
        self.search.require_separate_files()?;
        run_and_report(inputs, &self.search, session, |pair, mut options| {
            options = self.selection.apply(options);
            if let Some(precision) = &self.precision {
                options = options.precision(precision.clone());
            }
            for text in &self.loops {
                options = options.offer_loop(read_loop(&pair.left, text)?);
            }
            question(pair, options)
        })
    }
}

#[derive(Args)]
pub(in crate::cli) struct Bound {
    #[command(flatten)]
    files: OneOrTwoFiles,
    #[command(flatten)]
    growth: GrowthFlags,
    #[command(flatten)]
    delta: DeltaFlag,
    #[command(flatten)]
    both: BothFlag,
    #[command(flatten)]
    least_value: LeastValueFlags,
}

impl Bound {
    pub(in crate::cli) fn run(&self, session: &Session) -> Result<Exit> {
        let inputs = self.files.inputs().with_length_pending_if(self.delta.is_given());
        self.least_value.run(&inputs, session, |pair, mut options| {
            options = self.growth.apply(options);
            options = self.delta.apply(options);
            pair.bound(&self.both.apply(options))
        })
    }
}

#[derive(Args)]
pub(in crate::cli) struct Rate {
    #[command(flatten)]
    files: OneOrTwoFiles,
    #[command(flatten)]
    least_value: LeastValueFlags,
}

impl Rate {
    pub(in crate::cli) fn run(&self, session: &Session) -> Result<Exit> {
        self.least_value.run(&self.files.inputs(), session, |pair, options| pair.rate(&options))
    }
}

#[derive(Args)]
pub(in crate::cli) struct Ratio {
    #[command(flatten)]
    files: PairFiles,
    #[command(flatten)]
    least_value: LeastValueFlags,
}

impl Ratio {
    pub(in crate::cli) fn run(&self, session: &Session) -> Result<Exit> {
        self.least_value.run(&self.files.inputs(), session, |pair, options| pair.ratio(&options))
    }
}

#[derive(Args)]
pub(in crate::cli) struct Delta {
    #[command(flatten)]
    files: PairFiles,
    /// Multiply RIGHT by C, which is e^ε in differential privacy [default: 1]
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    factor: Option<Rational>,
    #[command(flatten)]
    epsilon: EpsilonFlag,
    #[command(flatten)]
    both: BothFlag,
    /// Stop when the upper bound is within this part of the lower one [default: 1e-3]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    precision: Option<Rational>,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    selection: MethodSelection,
}

impl Delta {
    pub(in crate::cli) fn run(&self, session: &Session) -> Result<Exit> {
        self.search.require_separate_files()?;
        let has_a_delta = true;
        let inputs = self.files.inputs().with_length_pending_if(has_a_delta);
        run_and_report(&inputs, &self.search, session, |pair, mut options| {
            options = self.selection.apply(options);
            options = self.epsilon.apply(options);
            options = self.both.apply(options);
            if let Some(factor) = &self.factor {
                options = options.factor(factor.clone());
            }
            if let Some(precision) = &self.precision {
                options = options.precision(precision.clone());
            }
            pair.delta(&options)
        })
    }
}
