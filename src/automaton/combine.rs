//! Automata over other symbols or without weights, and two automata made comparable.

use std::sync::Arc;

use simatrix_formats::Rational;

use super::{Alphabet, Automaton, Names, Rule, State, Symbol};
use crate::error::{Error, Result};
use crate::semiring::Semiring;
use simatrix_backends::{Budget, Stop};

impl Automaton {
    /// The same states and weights, with each rule's symbol replaced by its `images` in `alphabet`.
    pub(crate) fn relabelled<'a>(
        &self,
        alphabet: Arc<Alphabet>,
        images: impl Fn(Symbol) -> &'a [Symbol],
    ) -> Self {
        let mut rules = Vec::with_capacity(self.rules().len());
        for rule in self.rules() {
            rules.extend(
                images(rule.symbol).iter().map(|image| {
                    Rule::new(rule.state, *image, &rule.children, rule.weight.clone())
                }),
            );
        }
        Self::new(self.semiring, alphabet, Arc::clone(&self.names), self.initial.clone(), rules)
            .with_origin_of(self)
    }

    /// The rules of both automata, with the states of `other` after those of `self`.
    pub(crate) fn beside(&self, other: &Self, budget: &Budget) -> std::result::Result<Self, Stop> {
        let shift = |state: &State| State::at(state.index() + self.state_count());
        let shifted = |rule: &Rule| Rule {
            state: shift(&rule.state),
            children: rule.children.iter().map(shift).collect(),
            ..rule.clone()
        };
        let rules = self.rules().iter().cloned().chain(other.rules().iter().map(shifted));
        let names = Names::Numbered(self.state_count() + other.state_count());
        self.derive_within(names.into(), Vec::new(), rules, budget)
    }

    /// The automaton with its initial weights multiplied by `factor`.
    pub(crate) fn scaled(&self, factor: &Rational) -> Self {
        let times =
            |(state, weight): &(State, Rational)| (*state, self.semiring.times(weight, factor));
        self.with_initial(self.initial.iter().map(times).collect())
    }

    /// The automaton in which the rules that `chosen` picks are multiplied by `factor`. If that is
    /// the semiring's zero, they are gone.
    pub(crate) fn reweighted(
        &self,
        factor: Option<&Rational>,
        chosen: impl Fn(&Rule) -> bool,
    ) -> Self {
        let rule = |rule: &Rule| {
            let weight = if chosen(rule) {
                self.semiring.times(&rule.weight, factor?)
            } else {
                rule.weight.clone()
            };
            Some(Rule::new(rule.state, rule.symbol, &rule.children, weight))
        };
        self.rebuilt(self.initial.clone(), self.rules().iter().filter_map(rule).collect())
    }

    /// The max-plus or min-plus automaton in which every weight, as a number, is multiplied by a positive one.
    pub(crate) fn times_the_number(&self, number: &Rational) -> Self {
        let initial = self.initial.iter().map(|(state, weight)| (*state, weight * number));
        let rule =
            |own: &Rule| Rule::new(own.state, own.symbol, &own.children, &own.weight * number);
        self.rebuilt(initial.collect(), self.rules().iter().map(rule).collect())
    }

    /// The automaton that gives each input the sum of its weights in both.
    pub(crate) fn plus(&self, other: &Self) -> Self {
        let shifted = |(state, weight): &(State, Rational)| {
            (State::at(state.index() + self.state_count()), weight.clone())
        };
        let initial = self.initial.iter().cloned().chain(other.initial.iter().map(shifted));
        Budget::without_limits(|budget| self.beside(other, budget)).with_initial(initial.collect())
    }

    /// The Boolean automaton that accepts what has a weight in this one.
    pub(crate) fn unweighted(&self) -> Self {
        Budget::without_limits(|budget| self.unweighted_within(budget))
    }

    pub(crate) fn unweighted_within(&self, budget: &Budget) -> std::result::Result<Self, Stop> {
        let initial = self.initial.iter().map(|(state, _)| (*state, Rational::ONE)).collect();
        let rules = self.rules().iter().map(|rule| Rule { weight: Rational::ONE, ..rule.clone() });
        let kind = (Semiring::Boolean, Arc::clone(&self.alphabet));
        Self::new_within(kind, Arc::clone(&self.names), initial, budget.gather(rules)?, budget)
    }

    /// The word automaton that gives each word the weight of its mirror image.
    pub(crate) fn reversed(&self, budget: &Budget) -> std::result::Result<Self, Stop> {
        let rules = self.rules().iter();
        let ends = self.initial().iter();
        let ends = ends.map(|(state, weight)| Rule::new(*state, Symbol::END, &[], weight.clone()));
        let initial = rules.clone().filter(|rule| rule.children.is_empty());
        let initial = initial.map(|rule| (rule.state, rule.weight.clone())).collect::<Vec<_>>();
        let steps = rules.filter_map(|rule| {
            Some(Rule::new(
                *rule.children.first()?,
                rule.symbol,
                &[rule.state],
                rule.weight.clone(),
            ))
        });
        self.derive_within(self.names().clone(), initial, ends.chain(steps), budget)
    }

    /// The same rules over an `alphabet` that has their symbols in the same places.
    pub(crate) fn over(&self, alphabet: &Arc<Alphabet>) -> Self {
        Self { alphabet: Arc::clone(alphabet), ..self.clone() }
    }

    /// The same automaton over `alphabet`, in which its symbols are the `images`.
    pub(crate) fn renamed(&self, alphabet: &Arc<Alphabet>, images: &[Symbol]) -> Self {
        if images.iter().copied().eq(self.alphabet.symbols()) {
            return self.over(alphabet);
        }
        let renamed = self.relabelled(Arc::clone(alphabet), |symbol| {
            std::slice::from_ref(&images[symbol.index()])
        });
        Self { before_removal: self.before_removal.clone(), ..renamed }
    }

    /// Both automata without silent steps, over one alphabet in which the symbols of `self` keep
    /// their indices.
    pub(crate) fn align(&self, other: &Self) -> Result<(Self, Self)> {
        self.without_silent_steps()?.over_one_alphabet(&other.without_silent_steps()?)
    }

    /// The same with the silent steps of their files, unless a real letter has the name of silence.
    pub(crate) fn align_with_silent_steps(&self, other: &Self) -> Result<(Self, Self)> {
        if self.has_letter_named_silence() || other.has_letter_named_silence() {
            return self.align(other);
        }
        self.with_silent_steps().over_one_alphabet(&other.with_silent_steps())
    }

    /// The same, with silent steps only if one of the two still has them.
    pub(crate) fn align_lazily(&self, other: &Self) -> Result<(Self, Self)> {
        if self.keeps_silent_steps() || other.keeps_silent_steps() {
            self.align_with_silent_steps(other)
        } else {
            self.align(other)
        }
    }

    fn over_one_alphabet(&self, other: &Self) -> Result<(Self, Self)> {
        if self.is_tree() != other.is_tree() {
            return Err(Error::OtherShapes { left_is_tree: self.is_tree() });
        }
        if self.semiring != other.semiring {
            return Err(Error::OtherSemirings { left: self.semiring, right: other.semiring });
        }
        self.origin().agrees_with(other.origin())?;
        let [own, theirs] = self.starting_alike(other);
        Ok(own.sharing_symbols(&theirs))
    }

    fn sharing_symbols(&self, other: &Self) -> (Self, Self) {
        if Arc::ptr_eq(&self.alphabet, &other.alphabet) {
            return (self.clone(), other.clone());
        }
        let (mut union, theirs) = (Alphabet::clone(&self.alphabet), &other.alphabet);
        let images: Vec<_> = theirs
            .symbols()
            .map(|symbol| union.intern(theirs.name(symbol), theirs.arity(symbol)))
            .collect();
        if theirs.silent().is_some() {
            union.add_silence();
        }
        let union = Arc::new(union);
        (Self { alphabet: Arc::clone(&union), ..self.clone() }, other.renamed(&union, &images))
    }
}
