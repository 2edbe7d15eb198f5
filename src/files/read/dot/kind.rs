//! The kinds of machine that a drawing may stand for, and which of them account for all that it shows.

use rustc_hash::{FxHashMap, FxHashSet};
use simatrix_formats::Rational;

use super::drawing::{Arrow, Captions, Drawing};
use super::label::{Stroke, moves_a_stack, number};
use crate::error::Remedy;
use crate::files::FileFormat;
use crate::files::fault::{Fault, Parsed};

/// No rounding takes the probabilities of one state and input further than this from 1.
const ROUNDING: f64 = 0.05;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::files::read) enum Kind {
    Dfa,
    Lts,
    Mealy,
    Moore,
    Mdp,
    StochasticMealy,
    Chain,
}

/// Where a kind of machine has its outputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outputs {
    Nowhere,
    OnArrows,
    OnStates,
}

const KINDS: [(Kind, FileFormat, &str); 7] = [
    (Kind::Dfa, FileFormat::DotDfa, "a finite automaton"),
    (Kind::Lts, FileFormat::DotLts, "a transition system"),
    (Kind::Mealy, FileFormat::DotMealy, "a Mealy machine"),
    (Kind::Moore, FileFormat::DotMoore, "a Moore machine"),
    (Kind::Mdp, FileFormat::DotMdp, "an MDP"),
    (Kind::StochasticMealy, FileFormat::DotSmm, "a stochastic Mealy machine"),
    (Kind::Chain, FileFormat::DotChain, "a Markov chain"),
];

/// An arrow, as one kind of machine reads it.
pub(super) struct Step<'a> {
    pub arrow: &'a Arrow<'a>,
    /// Empty in a chain.
    pub input: &'a str,
    pub output: Option<&'a str>,
    /// As it is written, and its value.
    pub probability: Option<(&'a str, Rational)>,
}

/// The arrows of a drawing, as one kind of machine reads them.
pub(super) struct Machine<'a> {
    pub kind: Kind,
    pub steps: Vec<Step<'a>>,
    /// Of the sums of the probabilities of one state and input, the least.
    pub least_sum: f64,
}

impl Kind {
    pub(in crate::files::read) fn of(format: FileFormat) -> Option<Self> {
        KINDS.iter().find(|row| row.1 == format).map(|row| row.0)
    }

    pub(super) fn all() -> impl Iterator<Item = Self> {
        KINDS.iter().map(|row| row.0)
    }

    pub(in crate::files::read) fn format(self) -> FileFormat {
        KINDS[self as usize].1
    }

    pub(super) fn noun(self) -> &'static str {
        KINDS[self as usize].2
    }

    pub(super) fn outputs(self) -> Outputs {
        match self {
            Self::Dfa | Self::Lts => Outputs::Nowhere,
            Self::Mealy | Self::StochasticMealy => Outputs::OnArrows,
            Self::Moore | Self::Mdp | Self::Chain => Outputs::OnStates,
        }
    }

    pub(super) fn is_stochastic(self) -> bool {
        matches!(self, Self::Mdp | Self::StochasticMealy | Self::Chain)
    }

    /// Whether machines of both kinds have letters of one form, and one semiring.
    pub(super) fn compares_with(self, other: Self) -> bool {
        let form = |kind: Self| {
            (kind.is_stochastic(), kind.outputs() == Outputs::Nowhere, kind == Self::Chain)
        };
        form(self) == form(other)
    }

    fn step<'a>(self, arrow: &'a Arrow<'a>, stroke: Stroke) -> Parsed<Step<'a>> {
        let text = &*arrow.label.text;
        let misfit = |form| {
            Fault::at(arrow.label.token, format!("expected the label {form} in {}", self.noun()))
        };
        let weighed =
            |(action, text): (&'a str, &'a str)| Some((action, Some((text.trim(), number(text)?))));
        let (action, probability) = match self {
            Self::Chain => weighed(("", text)).ok_or_else(|| misfit("to be a probability"))?,
            Self::Mdp | Self::StochasticMealy => text
                .rsplit_once(':')
                .and_then(weighed)
                .ok_or_else(|| misfit("to end in :probability"))?,
            Self::Dfa | Self::Lts | Self::Mealy | Self::Moore => (text, None),
        };
        if self.outputs() != Outputs::OnArrows {
            return Ok(Step { arrow, input: action, output: None, probability });
        }
        let at = arrow
            .label
            .break_at
            .filter(|at| *at < action.len())
            .or_else(|| stroke.place_in(action));
        let at = at.ok_or_else(|| misfit("input/output"))?;
        Ok(Step { arrow, input: &action[..at], output: Some(&action[at + 1..]), probability })
    }

    pub(super) fn read<'a>(self, drawing: &'a Drawing<'a>) -> Parsed<Machine<'a>> {
        let stroke = Stroke::of_all(drawing.arrows.iter().map(|arrow| &*arrow.label.text));
        let steps = drawing.arrows.iter().map(|arrow| self.step(arrow, stroke));
        let (steps, mut sums) =
            (steps.collect::<Parsed<Vec<_>>>()?, FxHashMap::<_, f64>::default());
        for step in &steps {
            let Some((_, probability)) = &step.probability else { continue };
            let sum = sums.entry((step.arrow.ends[0], step.input.trim())).or_default();
            *sum += probability.to_f64();
            if *sum > 1.0 + ROUNDING {
                let cause =
                    format!("the probabilities of this state and input sum to {sum:.3} or more");
                return Err(Fault::at(step.arrow.label.token, cause));
            }
        }
        Ok(Machine { kind: self, steps, least_sum: sums.into_values().fold(1.0, f64::min) })
    }
}

impl Machine<'_> {
    fn probabilities(&self) -> impl Iterator<Item = &(&str, Rational)> {
        self.steps.iter().filter_map(|step| step.probability.as_ref())
    }

    /// Whether its numbers can be nothing but probabilities: they sum to 1, and are not all whole.
    fn has_distributions(&self) -> bool {
        self.least_sum >= 1.0 - ROUNDING
            && self.probabilities().any(|(text, _)| text.parse::<u64>().is_err())
    }

    /// Whether no state has two steps with one input.
    fn is_deterministic(&self) -> bool {
        let mut seen = FxHashSet::default();
        self.steps.iter().all(|step| seen.insert((step.arrow.ends[0], step.input.trim())))
    }
}

/// Of the `machines` that can read a drawing, the kinds that leave no shape, no label and no mark
/// that is in every label unexplained.
pub(super) fn accounting_for(drawing: &Drawing<'_>, machines: &[Machine<'_>]) -> Vec<Kind> {
    let labels = || drawing.arrows.iter().map(|arrow| &*arrow.label.text);
    if drawing.oddity.is_some() || labels().any(moves_a_stack) {
        return Vec::new();
    }
    let captions = drawing.captions;
    let may_be_names = matches!(captions, Captions::Names | Captions::Distinct);
    if drawing.states.iter().any(|state| state.is_final) {
        return Vec::from_iter(may_be_names.then_some(Kind::Dfa));
    }
    let machine = |kind| machines.iter().find(|own| own.kind == kind && !own.steps.is_empty());
    let has_strokes = machine(Kind::Mealy).is_some();
    let has_plain_outputs = matches!(captions, Captions::Distinct | Captions::Repeated);
    // The numbers after the colons of an MDP may also end the inputs of a Moore machine, but only a
    // 0 would then be lost.
    let is_an_mdp = |mdp: &Machine<'_>| {
        !has_strokes && has_plain_outputs && mdp.probabilities().all(|(_, value)| !value.is_zero())
    };
    let is_stochastic = captions != Captions::Outputs
        && machines.iter().any(Machine::has_distributions)
        || machine(Kind::Mdp).is_some_and(is_an_mdp);
    // Outputs on states and on arrows are a subsequential transducer's.
    let answers_on_arrows = machine(Kind::Mealy).is_some_and(|mealy| match captions {
        Captions::Outputs => labels().all(|text| Stroke::first_in(text) == Some(Stroke::Spaced)),
        _ => mealy.is_deterministic() && labels().all(|text| Stroke::first_in(text).is_some()),
    });
    let accounts = |machine: &&Machine<'_>| match machine.kind {
        kind if is_stochastic && !kind.is_stochastic() => false,
        Kind::Dfa | Kind::Lts => may_be_names && !has_strokes,
        Kind::Mealy => may_be_names && has_strokes,
        Kind::Moore => captions != Captions::Names && !answers_on_arrows,
        _ if machine.least_sum == 0.0 || machine.steps.is_empty() && !has_plain_outputs => false,
        Kind::StochasticMealy => may_be_names && has_strokes,
        Kind::Mdp if has_strokes && captions == Captions::Names => {
            !labels().all(|text| Stroke::first_in(text).is_some())
        }
        Kind::Mdp | Kind::Chain => has_plain_outputs || machine.has_distributions(),
    };
    machines.iter().filter(accounts).map(|machine| machine.kind).collect()
}

/// The kinds as a choice, each with the name of its format.
pub(super) fn choice(kinds: impl Iterator<Item = Kind>) -> String {
    let named = kinds.map(|kind| format!("{} ({})", kind.noun(), kind.format()));
    named.collect::<Vec<_>>().join(" or ")
}

/// That the file could be of any of these kinds.
pub(super) fn undecided(kinds: impl Iterator<Item = Kind>) -> Fault {
    let cause = format!("its shapes and labels could be those of {}", choice(kinds));
    Fault::whole(cause).mended_by(Remedy::Format)
}
