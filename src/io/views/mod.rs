//! Makes the automaton of a [`Model`], as the user's flags ask.
//!
//! That takes three steps.
//!
//! 1. The [`table`] says which flags apply to the model, and refuses those without a clear meaning.
//! 2. A [`LetterMap`] says what becomes of each letter. It is made for both files together, so that
//!    a name means the same on both sides.
//! 3. One function for each kind of model makes the automaton. Last, long words may be cut off.

mod gaining_cycles;
mod letter_map;
mod machine;
mod markov;
mod named;
mod patterns;
mod process;
mod relabel;
mod removal;
mod table;
mod truncate;
mod unsorted;

use simatrix_base::parallel;

use crate::automaton::{Automaton, AutomatonExt, Origin};
use crate::error::{Error, Result};
use crate::io::model::{Machine, Model, Tape};
use letter_map::{Fate, KnownLetters, LetterMap};
use process::ChoiceStep;

pub(crate) use gaining_cycles::GainingCycles;
pub(crate) use named::require_a_markov_model;
pub(crate) use patterns::nearest;
pub(crate) use truncate::{lift, of_length};
pub(crate) use unsorted::with_unsorted_multi_actions;

/// The flags that change what is compared, in the order in which they act.
#[derive(Debug, Clone, Default)]
pub(crate) struct Views {
    /// Whether the letters of a Markov model are its actions, and not the labels of its states.
    pub reads_actions: bool,
    /// The only labels that count.
    pub labels: Option<Vec<String>>,
    pub final_label: Option<String>,
    /// The label at which the runs of a Markov model stop.
    pub until: Option<String>,
    /// The reward structure that gives a Markov model its weights.
    pub reward: Option<String>,
    pub starts_uniformly: bool,
    pub tape: Option<Tape>,
    pub renamed: Vec<(String, String)>,
    pub blocked: Vec<String>,
    pub hidden: Vec<String>,
    pub shown: Option<Vec<String>>,
    pub is_stuttering: bool,
    pub longest: Option<u32>,
    pub length: Option<u32>,
    /// Whether that length is left to the question, which may do without unrolling it.
    pub leaves_length_pending: bool,
    /// Whether to record a Markov model's labels, actions and rewards, which only `info` shows.
    pub takes_inventory: bool,
}

impl Views {
    /// The views that concern an automaton whose letters have been chosen already.
    pub(crate) fn without_choice_of_letters(&self) -> Self {
        Self { reads_actions: false, labels: None, final_label: None, ..self.clone() }
    }

    /// The label of the final states of a Markov model, unless all its states are final.
    fn label_of_final_states(&self) -> Option<&str> {
        self.until.as_deref().or(self.final_label.as_deref())
    }

    pub(crate) fn limits_the_length(&self) -> bool {
        self.longest.is_some() || self.length.is_some()
    }

    /// Whether some flag names letters. If none does, no pass over the model has to collect them.
    fn names_letters(&self) -> bool {
        !self.renamed.is_empty()
            || !self.blocked.is_empty()
            || !self.hidden.is_empty()
            || self.shown.is_some()
    }

    /// The automaton of one model. It may well lack a letter that the flags name, so that is only a note.
    pub(crate) fn apply(&self, model: Model, cycles: GainingCycles) -> Result<Automaton> {
        let mut side = Side::new(model, self)?;
        named::require_until_label(self, &[&side.model])?;
        if let Err(in_vain) = require_a_markov_model(self, &side.model) {
            side.model.add_note(in_vain.to_string());
        }
        let letters = if self.names_letters() {
            LetterMap::new(self, &side.letters())?
        } else {
            LetterMap::default()
        };
        for unknown in letters.unknown_names() {
            side.model.add_note(unknown.to_string());
        }
        side.into_automaton(&letters, cycles)
    }

    /// The automata of two models that are compared. It is an error to name a letter that neither has.
    pub(crate) fn apply_to_pair(&self, [left, right]: [Model; 2]) -> Result<[Automaton; 2]> {
        let mut left = Side::new(left, self)?;
        let right = Side::new(right, self)?;
        named::require_until_label(self, &[&left.model, &right.model])?;
        let spell_alike =
            left.model.origin().has_multi_actions == right.model.origin().has_multi_actions;
        let letters = if self.names_letters() || !spell_alike {
            LetterMap::new(self, &left.letters().union(right.letters()))?
        } else {
            LetterMap::default()
        };
        if let Some(unknown) = letters.unknown_names().next() {
            return Err(unknown);
        }
        for flag in table::given_in_vain(self, [&left.views, &right.views]) {
            left.model
                .add_note(format!("{flag} concerns neither of these models, and changed nothing"));
        }
        let size = left.model.size().transitions.min(right.model.size().transitions);
        let (left, right) = parallel::both(
            size,
            || left.into_automaton(&letters, GainingCycles::Refused),
            || right.into_automaton(&letters, GainingCycles::Refused),
        );
        Ok([left?, right?])
    }
}

/// A model, and those of the flags that apply to it.
struct Side {
    model: Model,
    views: Views,
}

impl Side {
    fn new(model: Model, views: &Views) -> Result<Self> {
        let views = table::applicable(views, &model)?;
        Ok(Self { model, views })
    }

    /// Its letters, before any is renamed, blocked or hidden.
    fn letters(&self) -> KnownLetters {
        match &self.model {
            Model::Markov(model) => markov::letters(model, &self.views),
            Model::Machine(machine) => machine::letters(machine, &self.views),
            Model::Process(graph) | Model::TransitionSystem(graph) | Model::Automaton(graph) => {
                KnownLetters::of(graph)
            }
        }
    }

    fn into_automaton(self, letters: &LetterMap, cycles: GainingCycles) -> Result<Automaton> {
        let Self { model, views } = self;
        let model_size = Some(model.size());
        let lettered = Lettered::new(model, &views, letters)?;
        let automaton = match lettered.observed(&views, letters) {
            Err(Error::Diverges { state }) if cycles.are_shown_in(lettered.graph.semiring()) => {
                let is_blocked = |letter: &str| lettered.fate(letter, &views, letters).is_blocked;
                gaining_cycles::with_nothing_hidden(&lettered.graph, state, is_blocked)
            }
            other => other?,
        };
        let mut origin = Origin { model_size, ..automaton.origin().clone() };
        origin.is_restricted |= !views.blocked.is_empty() || views.limits_the_length();
        truncate::as_asked(automaton.with_origin(origin), &views)
    }
}

/// A model in which each step has its letter, before any letter is renamed, blocked or hidden.
struct Lettered {
    graph: Automaton,
    reading: Reading,
}

/// What the steps of a [`Lettered`] model stand for.
enum Reading {
    /// The steps of a Markov model. If it comes from a file, it is known which belong to one choice.
    Process(Option<Vec<ChoiceStep>>),
    Machine(Machine),
    /// The transitions of an automaton or a transition system, where a hidden letter is simply a silent step.
    Plain,
}

impl Lettered {
    fn new(model: Model, views: &Views, letters: &LetterMap) -> Result<Self> {
        Ok(match model {
            Model::Markov(model) => {
                let (graph, choice_steps) = markov::graph(*model, views, letters)?;
                Self { graph, reading: Reading::Process(Some(choice_steps)) }
            }
            Model::Process(graph) => Self { graph, reading: Reading::Process(None) },
            Model::Machine(machine) => {
                Self { graph: machine.graph.clone(), reading: Reading::Machine(machine) }
            }
            Model::TransitionSystem(graph) | Model::Automaton(graph) => {
                Self { graph, reading: Reading::Plain }
            }
        })
    }

    fn fate(&self, letter: &str, views: &Views, letters: &LetterMap) -> Fate {
        match &self.reading {
            Reading::Machine(machine) => machine::fate(machine, letter, views, letters),
            Reading::Process(_) | Reading::Plain => letters.fate(letter),
        }
    }

    /// The automaton in which each letter has met its fate.
    fn observed(&self, views: &Views, letters: &LetterMap) -> Result<Automaton> {
        let graph = &self.graph;
        if let Some(state) = &graph.origin().gaining_cycle {
            return Err(Error::Diverges { state: state.clone() });
        }
        let fate = |letter: &str| letters.fate(letter);
        match &self.reading {
            Reading::Process(choice_steps) => {
                process::automaton(graph, choice_steps.as_deref(), views, fate)
            }
            Reading::Machine(machine) => machine::automaton(machine, views, letters),
            Reading::Plain => relabel::automaton(graph, fate),
        }
    }
}
