//! A labelled Markov chain as a word automaton: leaving a state emits its labels as one letter, or else the action that is taken.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use simatrix_formats::Rational;
use smallvec::SmallVec;

use super::{Read, Source};
use crate::automaton::{Builder, Interner, LARGEST_SUM, Model, Shape, State, Symbol};
use crate::error::Remedy;
use crate::files::cursor::state_number;
use crate::files::fault::{Fault, Parsed};
use crate::files::number::Weights;
use crate::semiring::Semiring;

/// The letter of a state without labels.
const BLANK: &str = "-";
/// A row whose sum is further than this from 1 gets a note.
const ROUNDING: f64 = 1e-3;

/// What is known of one state.
#[derive(Default, Clone)]
struct Row<'a> {
    labels: SmallVec<[&'a str; 1]>,
    /// Roughly what the transitions of its latest choice sum to, if it has any.
    sum: Option<f64>,
    /// The actions of its choices, in an MDP.
    choices: SmallVec<[Symbol; 1]>,
}

pub(super) struct Chain<'a> {
    source: &'a Source<'a>,
    builder: Builder,
    weights: Weights<'a>,
    rows: Vec<Row<'a>>,
    /// The actions, where they are the letters.
    actions: Interner,
    /// Every state's number is below this, which allocates nothing.
    pub bound: Option<u64>,
    /// What the file has and the automaton does not, such as rewards.
    pub skipped: BTreeSet<&'static str>,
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
            rows: Vec::new(),
            actions: Interner::default(),
            bound: None,
            skipped: BTreeSet::new(),
        })
    }

    pub(super) fn reads_actions(&self) -> bool {
        self.source.settings.reads_actions
    }

    /// Refuses a model that is not a discrete-time chain, unless it is an MDP whose actions are read.
    pub(super) fn admit(&self, kind: &str) -> Parsed<()> {
        let refusal = Fault::at(
            kind,
            format!("this model is of the type {}; expected a DTMC", kind.to_uppercase()),
        );
        match &kind.to_lowercase()[..] {
            "dtmc" => Ok(()),
            "mdp" if self.reads_actions() => Ok(()),
            "mdp" => Err(refusal.mended_by(Remedy::Actions)),
            _ => Err(refusal),
        }
    }

    /// What marks a step, whose letter is its `action`, or else that of `from`, whose labels may be yet to come.
    fn mark(&mut self, from: State, action: Option<&str>) -> Symbol {
        if self.reads_actions() {
            return Symbol(self.actions.intern(action.unwrap_or(BLANK)) + 1);
        }
        self.skipped.extend(action.map(|_| "action names"));
        Symbol(from.0 + 1)
    }

    /// Starts one of a state's choices, which is written at `place`.
    pub(super) fn choose(&mut self, from: State, action: Option<&str>, place: &str) -> Parsed<()> {
        let (mark, reads_actions) = (self.mark(from, action), self.reads_actions());
        let row = &mut self.rows[from.index()];
        if !reads_actions && (row.sum.is_some() || !row.choices.is_empty()) {
            let cause = "a second action makes this model an MDP; expected a DTMC";
            return Err(Fault::at(place, cause).mended_by(Remedy::Actions));
        } else if row.choices.contains(&mark) || row.choices.is_empty() && row.sum.is_some() {
            return Err(Fault::at(
                place,
                "this state has two actions with one name or with none, so no letter settles its choice",
            ));
        }
        row.choices.push(mark);
        row.sum = row.sum.map(|_| 0.0);
        Ok(())
    }

    pub(super) fn state_count(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn state(&mut self, token: &str) -> Parsed<State> {
        let number = state_number(token)?;
        if let Some(count) = self.bound
            && !number.parse().is_ok_and(|number: u64| number < count)
        {
            let cause = format!("expected a state below {count}, the number of the chain's states");
            return Err(Fault::at(token, cause));
        }
        let state = self.builder.numbered(number);
        self.rows.resize_with(self.builder.names.len(), Row::default);
        Ok(state)
    }

    pub(super) fn note(&mut self, note: &str) {
        self.builder.origin.notes.push(note.to_owned());
    }

    pub(super) fn label(&mut self, state: State, label: &'a str) {
        self.rows[state.index()].labels.push(label);
    }

    pub(super) fn weight(&mut self, token: &'a str) -> Parsed<Option<Rational>> {
        if token.starts_with('[') {
            return Err(Fault::at(token, "expected numbers, not intervals"));
        }
        self.weights.read(Some(token))
    }

    /// A transition, whose weight is written at `place`.
    pub(super) fn step(
        &mut self,
        (from, to): (State, State),
        action: Option<&str>,
        weight: Option<Rational>,
        place: &str,
    ) -> Parsed<()> {
        let sum = self.rows[from.index()].sum.get_or_insert(0.0);
        *sum += weight.as_ref().map_or(0.0, Rational::to_f64);
        if *sum > LARGEST_SUM {
            let cause = format!(
                "this state's row sums to {sum:.3} or more, as the rates of a CTMC may; expected a DTMC"
            );
            return Err(Fault::at(place, cause));
        }
        let boolean = !self.builder.semiring.is_weighted();
        let weight = weight.map(|weight| if boolean { Rational::ONE } else { weight });
        let mark = self.mark(from, action);
        self.builder.unnamed_step(from, mark, to, weight);
        Ok(())
    }

    /// Gives each state without a transition a loop, and says which rows are no distributions.
    fn complete_rows(&mut self) {
        let states = || (0..self.rows.len()).map(State::at).zip(&self.rows);
        let stuck: Vec<_> =
            states().filter(|(_, row)| row.sum.is_none()).map(|(state, _)| state).collect();
        let off = states().find_map(|(state, row)| {
            Some((state, row.sum.filter(|sum| (sum - 1.0).abs() > ROUNDING)?))
        });
        let name = |state: State| self.builder.names.get(state.index());
        let looped = stuck.first().map(|first| {
            format!(
                "each state without a transition was given a self-loop: {} in all, {} the first",
                stuck.len(),
                name(*first)
            )
        });
        let off = off.map(|(state, sum)| {
            format!("the row of the state {} sums to {sum:.3}, and was read as it is", name(state))
        });
        self.builder.origin.notes.extend(looped.into_iter().chain(off));
        for state in stuck {
            let mark = self.mark(state, None);
            self.builder.unnamed_step(state, mark, state, self.builder.one());
        }
    }

    pub(super) fn finish(mut self) -> Parsed<Read> {
        self.complete_rows();
        let Self { source, mut builder, mut rows, skipped, actions, .. } = self;
        let occurs = |label: &str| rows.iter().any(|row| row.labels.contains(&label));
        if !occurs("init") && source.settings.initial.is_none() {
            return Err(
                Fault::whole("expected a state with the label \"init\"").mended_by(Remedy::Initial)
            );
        }
        builder.origin.notes.extend(skipped.iter().map(|what| format!("its {what} were skipped")));
        builder.origin.notes.extend(
            occurs("deadlock")
                .then(|| "the label \"deadlock\" is no letter, and was skipped".to_owned()),
        );
        let (kept, last) =
            (source.settings.labels.as_ref(), source.settings.final_label.as_deref());
        let asked = kept.into_iter().flatten().map(String::as_str).chain(last);
        let absent = asked.filter(|label| !occurs(label));
        builder
            .origin
            .notes
            .extend(absent.map(|label| format!("no state has the label {label:?}")));
        builder.origin.model = Model::Chain;

        let mut ends = Vec::new();
        for (state, Row { labels, .. }) in (0..).map(State).zip(&mut rows) {
            builder.initial(state, builder.one().filter(|_| labels.contains(&"init")));
            ends.extend(last.is_none_or(|last| labels.contains(&last)).then_some(state));
            labels.retain(|label| {
                !matches!(*label, "init" | "deadlock")
                    && kept.is_none_or(|kept| kept.iter().any(|each| each == label))
            });
            labels.sort_unstable();
            labels.dedup();
        }
        let reads_actions = source.settings.reads_actions;
        if reads_actions
            && rows.iter().any(|row| row.labels.iter().any(|label| Some(*label) != last))
        {
            builder.origin.notes.push("the labels of its states were skipped".to_owned());
        }
        let mut letters: FxHashMap<&[&str], String> = FxHashMap::default();
        for Row { labels, .. } in rows.iter().filter(|_| !reads_actions) {
            if !letters.contains_key(&labels[..]) {
                let letter = if labels.is_empty() { BLANK.to_owned() } else { labels.join("+") };
                builder
                    .origin
                    .join(&letter, labels)
                    .map_err(|clash| Fault::whole(clash.to_string()))?;
                letters.insert(labels, letter);
            }
        }
        builder.name_steps(|mark| {
            Some(match reads_actions {
                true => actions.get(mark.index() - 1),
                false => &letters[&rows[mark.index() - 1].labels[..]],
            })
        });
        ends.into_iter().for_each(|state| builder.end(state, builder.one()));
        Ok(builder.into())
    }
}
