//! Turns formulas over bits into letters, each spelled as an assignment such as `a1&!a2`.
//!
//! A label that fixes every variable is one letter. Other labels are split into the classes of
//! assignments that no label of the files tells apart, and a class is spelled as its least
//! assignment. With few variables each assignment is a class, so that the letters of one file do
//! not depend on the labels of the other.

use std::sync::Arc;

use biodivine_lib_bdd::{Bdd, BddVariable, BddVariableSet, op_function};
use rustc_hash::FxHashSet;

use super::formula::Formula;
use crate::automaton::{Alphabet, Automaton, Bits, Origin, Shape, Symbol};

const FEW_VARIABLES: usize = 8;
const MAX_VARIABLES: usize = 1_000;
/// The most nodes in the diagrams of all classes, and in those of all labels.
const MAX_NODES: usize = 2_000_000;
const MAX_TRANSITIONS: usize = 20_000_000;

/// What a file of formulas says beyond its transitions.
#[derive(Clone)]
pub(in crate::files) struct Formulas {
    /// An assignment that satisfies one of these is silent.
    pub silent: Vec<String>,
}

/// The variables, with `a2` before `a10`.
struct Variables<'a>(Vec<&'a str>);

fn rank(name: &str) -> (usize, &str) {
    (name.len(), name)
}

impl Variables<'_> {
    fn index(&self, name: &str) -> usize {
        self.0.partition_point(|known| rank(known) < rank(name))
    }

    fn spell(&self, value: impl Fn(usize) -> bool) -> String {
        let literals = self
            .0
            .iter()
            .enumerate()
            .map(|(index, name)| [if value(index) { "" } else { "!" }, name].concat());
        if self.0.is_empty() { "\\true".to_owned() } else { literals.collect::<Vec<_>>().join("&") }
    }

    /// The letter of a label that fixes every variable.
    fn letter(&self, label: &Formula<'_>) -> Option<String> {
        let mut literals = label.literals()?;
        literals.sort_by_key(|(name, _)| rank(name));
        literals
            .iter()
            .map(|literal| &literal.0)
            .eq(&self.0)
            .then(|| self.spell(|index| literals[index].1))
    }

    fn diagram(&self, set: &BddVariableSet, formula: &Formula<'_>) -> Option<Bdd> {
        let fold = |parts: &[Formula<'_>],
                    start: Bdd,
                    operation: fn(Option<bool>, Option<bool>) -> Option<bool>| {
            parts.iter().try_fold(start, |sum, part| {
                Bdd::binary_op_with_limit(MAX_NODES, &sum, &self.diagram(set, part)?, operation)
            })
        };
        match formula {
            Formula::Variable(name) => Some(set.mk_var(BddVariable::from_index(self.index(name)))),
            Formula::Not(inner) => Some(self.diagram(set, inner)?.not()),
            Formula::All(parts) => fold(parts, set.mk_true(), op_function::and),
            Formula::Any(parts) => fold(parts, set.mk_false(), op_function::or),
        }
    }

    /// For each label, its letters; and whether one of them stands for several assignments.
    fn classes(&self, labels: &[Formula<'_>]) -> Option<(Vec<Vec<String>>, bool)> {
        let set = BddVariableSet::new_anonymous(self.0.len() as u16);
        let few = if self.0.len() <= FEW_VARIABLES { set.variables() } else { Vec::new() };
        let (mut diagrams, mut nodes) = (Vec::new(), 0);
        for label in labels {
            diagrams.push(
                self.diagram(&set, label)
                    .inspect(|diagram| nodes += diagram.size())
                    .filter(|_| nodes < MAX_NODES)?,
            );
        }
        let mut classes = vec![set.mk_true()];
        for divider in
            few.into_iter().map(|variable| set.mk_var(variable)).chain(diagrams.iter().cloned())
        {
            let (mut finer, mut room) = (Vec::new(), MAX_NODES);
            for (class, operation) in classes.iter().flat_map(|class| {
                [op_function::and, op_function::and_not].map(|each| (class, each))
            }) {
                let part = Bdd::binary_op_with_limit(room, class, &divider, operation)?;
                room = room.checked_sub(part.size() + self.0.len())?;
                finer.extend((!part.is_false()).then_some(part));
            }
            classes = finer;
        }
        let least: Vec<_> = classes.iter().filter_map(Bdd::first_valuation).collect();
        (least.len() * labels.len() * self.0.len() < 5 * MAX_TRANSITIONS).then_some(())?;
        let letters = |diagram: &Bdd| {
            let inside = least.iter().filter(|assignment| diagram.eval_in(assignment));
            inside
                .map(|assignment| {
                    self.spell(|index| assignment.value(BddVariable::from_index(index)))
                })
                .collect()
        };
        let is_lumped = classes.iter().zip(&least).any(|(class, assignment)| {
            !class.is_valuation() && diagrams.iter().any(|label| label.eval_in(assignment))
        });
        Some((diagrams.iter().map(letters).collect(), is_lumped))
    }
}

/// Gives automata whose letters are formulas one alphabet of assignments.
pub(in crate::files) fn spell(automata: &mut [(&mut Automaton, &Formulas)]) -> Result<(), String> {
    let too_large =
        || "splitting the formulas of @NFA-bits into letters passes the limit on size".to_owned();
    // Of each automaton, its labels and then its silent formulas.
    let mut texts = Vec::new();
    for (automaton, formulas) in &*automata {
        let alphabet = automaton.alphabet();
        texts.extend(alphabet.symbols().skip(1).map(|symbol| alphabet.name(symbol).to_owned()));
        texts.extend(formulas.silent.iter().cloned());
    }
    let labels = texts.iter().map(|text| Formula::parse(text)).collect::<Result<Vec<_>, _>>();
    let labels = labels.map_err(|_| "a label is not a formula")?;
    let mut names = Vec::new();
    labels.iter().for_each(|label| label.variables(&mut names));
    names.sort_by(|a, b| rank(a).cmp(&rank(b)));
    names.dedup();
    let variables = Variables(names.iter().map(|name| &**name).collect());
    let whole = labels
        .iter()
        .map(|label| variables.letter(label).map(|letter| vec![letter]))
        .collect::<Option<Vec<_>>>();
    let split =
        || (variables.0.len() <= MAX_VARIABLES).then(|| variables.classes(&labels)).flatten();
    let (letters, is_lumped) =
        whole.map(|letters| (letters, false)).or_else(split).ok_or_else(too_large)?;
    let bits = Bits {
        variables: names.iter().map(ToString::to_string).collect(),
        classes_of: is_lumped.then(|| texts.clone()),
    };

    let mut alphabet = Alphabet::new(Shape::Word);
    let images: Vec<Vec<_>> = letters
        .iter()
        .map(|each| each.iter().map(|letter| alphabet.intern(letter, 1)).collect())
        .collect();
    let (alphabet, mut rest) = (Arc::new(alphabet), &images[..]);
    for (automaton, formulas) in automata {
        let (own, others) = rest.split_at(automaton.alphabet().len() - 1);
        let (silent, others) = others.split_at(formulas.silent.len());
        rest = others;
        let image = |label: Symbol| {
            if label == Symbol::END { &[Symbol::END][..] } else { &own[label.index() - 1] }
        };
        let size: usize = automaton.rules().iter().map(|rule| image(rule.symbol).len()).sum();
        if size > MAX_TRANSITIONS.max(automaton.rules().len()) {
            return Err(too_large());
        }
        let origin = Origin { bits: Some(bits.clone()), ..automaton.origin().clone() };
        let mut spelled = automaton.relabelled(Arc::clone(&alphabet), image).with_origin(origin);
        let silent: FxHashSet<_> = silent.iter().flatten().collect();
        if !silent.is_empty() {
            spelled = spelled
                .silenced(|letter| silent.contains(&letter))
                .map_err(|error| error.to_string())?;
        }
        **automaton = spelled;
    }
    Ok(())
}
