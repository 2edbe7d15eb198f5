//! A labelled Markov chain as a word automaton: leaving a state emits its labels as one letter.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use simatrix_formats::Rational;

use super::{Read, Source};
use crate::automaton::{Builder, Shape, State};
use crate::files::cursor::state_number;
use crate::files::fault::{Fault, Parsed};
use crate::files::number::Weights;
use crate::semiring::Semiring;

/// The error for a model that is not a discrete-time chain.
pub(super) fn refuse_kind(kind: &str) -> Fault {
    Fault::at(kind, format!("this model is of the type {}; expected a DTMC", kind.to_uppercase()))
}

pub(super) struct Chain<'a> {
    source: &'a Source<'a>,
    builder: Builder,
    weights: Weights<'a>,
    labels: FxHashMap<State, BTreeSet<Cow<'a, str>>>,
    steps: Vec<(State, State, Option<Rational>)>,
    /// The number of states that a header announced. It bounds their numbers, and allocates nothing.
    pub announced: Option<u64>,
}

impl<'a> Chain<'a> {
    pub(super) fn new(source: &'a Source<'a>) -> Parsed<Self> {
        let (builder, _) = source.builder(Semiring::PlusTimes, Shape::Word);
        if builder.semiring.is_tropical() {
            return Err(Fault::whole(format!(
                "a Markov chain cannot be read in the semiring {}",
                builder.semiring
            )));
        }
        let weights = Weights::new(Semiring::PlusTimes, source.settings.comma);
        Ok(Self {
            source,
            builder,
            weights,
            labels: FxHashMap::default(),
            steps: Vec::new(),
            announced: None,
        })
    }

    pub(super) fn state(&mut self, token: &str) -> Parsed<State> {
        let number = state_number(token)?;
        match self.announced {
            Some(count) if !number.parse().is_ok_and(|number: u64| number < count) => {
                Err(Fault::at(
                    token,
                    format!("expected a state below {count}, the number that the header announces"),
                ))
            }
            _ => Ok(self.builder.state(number)),
        }
    }

    pub(super) fn label(&mut self, state: State, label: Cow<'a, str>) {
        self.labels.entry(state).or_default().insert(label);
    }

    pub(super) fn weight(&mut self, token: &'a str) -> Parsed<Option<Rational>> {
        self.weights.read(Some(token))
    }

    pub(super) fn step(&mut self, from: State, to: State, weight: Option<Rational>) {
        let boolean = self.builder.semiring == Semiring::Boolean;
        self.steps.push((
            from,
            to,
            weight.map(|weight| if boolean { Rational::ONE } else { weight }),
        ));
    }

    pub(super) fn finish(self) -> Parsed<Read> {
        let Self { source, mut builder, labels, steps, .. } = self;
        let occurs = |label: &str| labels.values().any(|own| own.contains(label));
        if !occurs("init") {
            return Err(Fault::whole("expected a state with the label \"init\""));
        }
        let (kept, last) =
            (source.settings.labels.as_ref(), source.settings.final_label.as_deref());
        let is_letter = |label: &&str| {
            !matches!(*label, "init" | "deadlock")
                && kept.is_none_or(|kept| kept.iter().any(|each| each == label))
        };
        let mut letters = Vec::new();
        for state in (0..builder.names.len()).map(State::at) {
            let own = || labels.get(&state).into_iter().flatten().map(|label| &**label);
            if own().any(|label| label == "init") {
                builder.initial(state, builder.one());
            }
            if last.is_none_or(|last| own().any(|label| label == last)) {
                builder.end(state, builder.one());
            }
            letters.push(own().filter(is_letter).collect::<Vec<_>>().join("+"));
        }
        builder.literal = true;
        for (from, to, weight) in steps {
            let letter = &letters[from.index()];
            builder.rule(from, if letter.is_empty() { "-" } else { letter }, &[to], weight);
        }
        let asked = kept.into_iter().flatten().map(String::as_str).chain(last);
        let absent = asked.filter(|label| !occurs(label));
        Ok(Read {
            notes: absent.map(|label| format!("no state has the label {label:?}")).collect(),
            ..builder.into()
        })
    }
}
