//! What an automaton's file said beyond its weights.
//!
//! Two automata are compared by the spelling of their letters. Some readers make that spelling up,
//! so they record what it stands for, and two sides that mean different things by it are refused.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Automaton, State};
use crate::error::{Error, Result};

/// No rounding explains probabilities of a chain's state that sum to more than this.
pub(crate) const LARGEST_SUM: f64 = 1.05;

/// The kind of model that a file held.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Model {
    #[default]
    Automaton,
    /// A Markov chain: its final weights mark prefixes, and are no part of a state's mass.
    Chain,
    /// Some letter is a pair of different labels.
    Transducer,
    /// Each letter is an input and an output.
    Reactive,
}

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
    pub longest: u32,
    /// Whether shorter inputs are left out too.
    pub is_exact: bool,
    /// For each state, the one of `whole` and the number of steps that lead to it.
    pub states: Vec<(State, u32)>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub notes: Vec<String>,
    pub model: Model,
    /// The labels of each letter that is joined from several, or looks as if it were.
    pub parts: BTreeMap<String, Vec<String>>,
    pub bits: Option<Bits>,
    /// The settings of its reader that change what it means, as the command spells them.
    pub reading: String,
    /// The format that its file was taken to have.
    #[serde(default)]
    pub format: String,
    /// The letter of the output that it gives before any step. It is empty if a view has hidden it.
    #[serde(default)]
    pub first: Option<String>,
    /// What its file's symbol table calls a silent step.
    #[serde(default)]
    pub name_of_silence: Option<String>,
    /// Whether its file has no decimals, so that no weight in it can have been rounded.
    #[serde(default)]
    pub is_in_fractions: bool,
    #[serde(skip)]
    pub truncation: Option<Arc<Truncation>>,
}

/// The origin of an automaton that no file held.
pub(super) static NONE: Origin = Origin {
    notes: Vec::new(),
    model: Model::Automaton,
    parts: BTreeMap::new(),
    bits: None,
    reading: String::new(),
    format: String::new(),
    first: None,
    name_of_silence: None,
    is_in_fractions: false,
    truncation: None,
};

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
        self.join(&letter, &[input, output]).map(|()| letter)
    }

    /// The input and the output of a letter of a machine that answers.
    pub(crate) fn exchange(&self, letter: &str) -> Option<(&str, &str)> {
        match &self.parts.get(letter).filter(|_| self.model == Model::Reactive)?[..] {
            [input, output] => Some((input, output)),
            _ => None,
        }
    }

    /// The origin of an automaton that is made of these two: only what the letters mean carries over.
    pub(crate) fn combined(&self, other: &Self) -> Self {
        let of_letters = [self.model, other.model]
            .into_iter()
            .find(|model| matches!(model, Model::Transducer | Model::Reactive));
        Self {
            model: of_letters.unwrap_or_default(),
            parts: self.parts.clone().into_iter().chain(other.parts.clone()).collect(),
            bits: self.bits.clone().or_else(|| other.bits.clone()),
            first: self.first.clone().or_else(|| other.first.clone()),
            ..Self::default()
        }
    }

    /// Whether letters that are spelled alike mean the same in both.
    pub(super) fn agrees_with(&self, other: &Self) -> Result<()> {
        for (letter, parts) in &self.parts {
            if let Some(theirs) = other.parts.get(letter).filter(|theirs| *theirs != parts) {
                return Err(clash(letter, parts, theirs));
            }
        }
        let cause = match (&self.bits, &other.bits) {
            (Some(own), Some(theirs)) if own != theirs => {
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
