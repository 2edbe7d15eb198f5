//! The flags of differential privacy: an ε, a δ, and both directions.

use clap::Args;
use simatrix_formats::Rational;

use crate::questions::Options;

#[derive(Args)]
pub(in crate::cli) struct EpsilonFlag {
    /// Stands for --factor with e^E, rounded so that the answer holds for e^E itself
    #[arg(long, value_name = "E", allow_hyphen_values = true, conflicts_with = "factor")]
    epsilon: Option<Rational>,
}

impl EpsilonFlag {
    pub(in crate::cli) fn apply(&self, options: Options) -> Options {
        match &self.epsilon {
            Some(epsilon) => options.epsilon(epsilon.clone()),
            None => options,
        }
    }
}

#[derive(Args)]
pub(in crate::cli) struct DeltaFlag {
    /// Let each set of words weigh D more on the left
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    delta: Option<Rational>,
}

impl DeltaFlag {
    pub(in crate::cli) fn is_given(&self) -> bool {
        self.delta.is_some()
    }

    pub(in crate::cli) fn apply(&self, options: Options) -> Options {
        match &self.delta {
            Some(delta) => options.delta(delta.clone()),
            None => options,
        }
    }
}

#[derive(Args)]
pub(in crate::cli) struct BothFlag {
    /// Ask about RIGHT against LEFT too, as differential privacy does; the worse direction counts
    #[arg(long)]
    both: bool,
}

impl BothFlag {
    pub(in crate::cli) fn apply(&self, options: Options) -> Options {
        if self.both { options.both() } else { options }
    }
}
