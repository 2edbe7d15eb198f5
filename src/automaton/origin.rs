//! What an automaton's file said beyond its weights.
//!
//! Two automata are compared by the spelling of their letters. Some readers make that spelling up,
//! so they record what it stands for, and two sides that mean different things by it are refused.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::{
    Automaton, EarlierReading, Fingerprint, Inventory, Letters, ModelKind, ModelSize, State,
    UselessStates,
};
use crate::error::{Error, Result};

/// No rounding explains probabilities of a chain's state that sum to more than this.
pub(crate) const LARGEST_SUM: f64 = 1.05;

/// The letters are assignments to bits.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Bits {
    pub variables: Vec<String>,
    /// If a letter stands for several assignments: the formulas whose classes the letters are.
    pub classes_of: Option<Vec<String>>,
}

/// An automaton that keeps only the inputs up to some length, and what it was made from.
#[derive(Debug, Clone)]
pub(crate) struct Truncation {
    pub whole: Automaton,
    /// The most letters of a word that is kept, or the greatest depth of a tree.
    pub longest: u32,
    /// Whether shorter inputs are left out too.
    pub is_exact: bool,
    /// For each state, the one of `whole` and the number of steps that lead to it.
    pub states: Vec<(State, u32)>,
    /// The automaton that the truncation gave.
    pub result: Fingerprint,
}

/// Where an automaton came from, and what the views have done to it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Origin {
    /// The name of its file, which is empty if it was made in code.
    pub file: String,
    /// The format that its file was taken to have.
    pub format: String,
    /// The settings of its reader that change what it means, as the command spells them.
    pub reading: String,
    /// What a user should know about how its file was understood.
    pub notes: Vec<String>,
    #[serde(rename = "model")]
    pub kind: ModelKind,
    /// The size of its model, if that is not its own.
    pub model_size: Option<ModelSize>,
    /// The labels, actions and rewards of its Markov model, if its reader was asked to list them.
    pub inventory: Option<Inventory>,
    /// The useless states of its file, if that is of a format that people type.
    pub useless_states: UselessStates,
    pub letters: Letters,
    /// The label at which the runs of its Markov model stop.
    pub until: Option<String>,
    /// The reward structure of its Markov model that its weights come from.
    pub reward: Option<String>,
    /// The labels of each letter that is joined from several, or looks as if it were.
    pub parts: BTreeMap<String, Vec<String>>,
    /// Whether a letter such as `a|b(1)` is a multi-action of mCRL2.
    pub has_multi_actions: bool,
    /// How its file spells each multi-action that sorting has changed.
    pub unsorted_spellings: BTreeMap<String, String>,
    /// What its letters stand for, if they come from formulas over bits.
    pub bits: Option<Bits>,
    /// The letter of the output that it gives before any step. It is empty if a view has hidden it.
    pub first: Option<String>,
    /// What its file's symbol table calls a silent step.
    pub name_of_silence: Option<String>,
    /// Whether its file has no decimals, so that no weight in it can have been rounded.
    pub is_in_fractions: bool,
    /// Whether it was made to give every input the semiring's one.
    pub is_all_ones: bool,
    /// The letters that a view has made silent.
    pub hidden: BTreeSet<String>,
    /// Whether a view has made the repetitions of a letter silent.
    pub hides_repetitions: bool,
    /// Whether a view has dropped some of the runs from a state: blocked ones, or those that stay
    /// hidden for ever.
    pub has_lost_runs: bool,
    /// Whether a view has blocked letters, or limited the length of its inputs.
    pub is_restricted: bool,
    /// A state on a cycle of silent or hidden steps that gains weight, if such steps are left
    /// visible for that reason. [`super::Pair::require_indifference_to_hiding`] guards its use.
    pub gaining_cycle: Option<String>,
    /// What it was cut from, if a view has limited the length of its inputs.
    #[serde(skip)]
    pub truncation: Option<Arc<Truncation>>,
    /// How to rebuild what release 0.1 made of its model, if that was another automaton.
    #[serde(skip)]
    pub earlier_reading: Option<EarlierReading>,
}

/// The origin of an automaton that no file held.
pub(super) static NONE: LazyLock<Origin> = LazyLock::new(Origin::default);

/// The error that one `letter` stands for two lists of labels.
fn clash(letter: &str, one: &[String], other: &[String]) -> Error {
    Error::AmbiguousLetter { letter: letter.to_owned(), meanings: [one.to_vec(), other.to_vec()] }
}

impl Origin {
    /// Records that `letter` is made of `parts`, unless it already stands for other ones.
    pub(crate) fn join(&mut self, letter: &str, parts: &[&str]) -> Result<()> {
        let parts: Vec<_> = parts.iter().map(|part| (*part).to_owned()).collect();
        let known = self.parts.entry(letter.to_owned()).or_insert_with(|| parts.clone());
        if *known == parts { Ok(()) } else { Err(clash(letter, known, &parts)) }
    }

    /// The letter of an input and its output.
    pub(crate) fn join_exchange(&mut self, input: &str, output: &str) -> Result<String> {
        let letter = format!("{input}/{output}");
        self.join(&letter, &[input, output])?;
        Ok(letter)
    }

    /// Records that its letters are the inputs and outputs of a model of this `kind`.
    pub(crate) fn set_inputs_and_outputs(&mut self, kind: ModelKind) {
        self.kind = kind;
        self.letters = Letters::InputsAndOutputs;
    }

    /// Whether its letters are pairs such as `in:out`, of the labels that a transducer reads and writes.
    pub(crate) fn has_label_pairs(&self) -> bool {
        self.letters == Letters::InputsAndOutputs && self.kind == ModelKind::Transducer
    }

    /// Whether its letters are exchanges such as `in/out`, of an input and a machine's answer to it.
    pub(crate) fn has_exchanges(&self) -> bool {
        self.letters == Letters::InputsAndOutputs && self.kind != ModelKind::Transducer
    }

    /// The input and the output that `letter` stands for, if it stands for such a pair.
    pub(crate) fn input_and_output(&self, letter: &str) -> Option<(&str, &str)> {
        match self.parts.get(letter)?.as_slice() {
            [input, output] if self.letters == Letters::InputsAndOutputs => Some((input, output)),
            _ => None,
        }
    }

    /// The input and the output of a letter of a machine that answers.
    pub(crate) fn exchange(&self, letter: &str) -> Option<(&str, &str)> {
        self.input_and_output(letter).filter(|_| self.has_exchanges())
    }

    /// Adds a note about its file.
    pub(crate) fn note(&mut self, note: impl std::fmt::Display) {
        self.notes.push(format!("{}: {note}", self.file));
    }

    /// The origin of an automaton that is made from this one: only what the letters mean carries over.
    pub(crate) fn of_letters(&self) -> Self {
        self.combined(self)
    }

    /// The origin of an automaton that is made of these two: only what the letters mean carries over.
    pub(crate) fn combined(&self, other: &Self) -> Self {
        let mut combined = Self {
            parts: self.parts.clone().into_iter().chain(other.parts.clone()).collect(),
            has_multi_actions: self.has_multi_actions || other.has_multi_actions,
            bits: self.bits.clone().or_else(|| other.bits.clone()),
            first: self.first.clone().or_else(|| other.first.clone()),
            ..Self::default()
        };
        let with_outputs =
            [self, other].into_iter().find(|origin| origin.letters == Letters::InputsAndOutputs);
        match with_outputs.map(|origin| origin.kind) {
            Some(ModelKind::Transducer) => combined.set_inputs_and_outputs(ModelKind::Transducer),
            // The weights of a sum or a product are no distributions, so it is not stochastic.
            Some(_) => combined.set_inputs_and_outputs(ModelKind::Machine),
            None => {}
        }
        combined
    }

    /// Checks that letters that are spelled alike mean the same in both.
    pub(super) fn agrees_with(&self, other: &Self) -> Result<()> {
        for (letter, parts) in &self.parts {
            if let Some(other_parts) = other.parts.get(letter)
                && other_parts != parts
            {
                return Err(clash(letter, parts, other_parts));
            }
        }
        let cause = match (&self.bits, &other.bits) {
            (Some(bits), Some(other_bits)) if bits != other_bits => {
                "the two sides have formulas over different variables or classes; read them as a pair"
            }
            (Some(bits), None) | (None, Some(bits)) if bits.classes_of.is_some() => {
                "one side's formulas have too many variables to be spelled as single assignments, \
                 so the other side must be @NFA-bits too"
            }
            _ => return Ok(()),
        };
        Err(Error::Invalid(cause.to_owned()))
    }
}
