//! Sums and products of automata, and other weights on the same states.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use simatrix_formats::Rational;

use super::builder::admit;
use crate::automaton::{Automaton, Interner, Names, Rule, State, Symbol};
use crate::error::Result;
use crate::questions::Options;
use crate::semiring::Semiring;

/// The pairs of states that a product has met, in order.
#[derive(Default)]
struct Pairs {
    all: Vec<(State, State)>,
    places: FxHashMap<(State, State), State>,
}

impl Pairs {
    fn state(&mut self, pair: (State, State)) -> State {
        *self.places.entry(pair).or_insert_with(|| {
            self.all.push(pair);
            State::at(self.all.len() - 1)
        })
    }
}

/// A different name for each of the `wishes`.
fn distinct(wishes: impl Iterator<Item = impl AsRef<str>>) -> Names {
    let mut names = Interner::default();
    wishes.for_each(|wish| _ = names.fresh(wish.as_ref()));
    Names::Listed(names)
}

impl Automaton {
    /// The automaton that gives each input the semiring's sum of its weights in both.
    ///
    /// # Errors
    ///
    /// As for [`crate::Pair::new`].
    pub fn sum(&self, other: &Self) -> Result<Self> {
        let (own, theirs) = self.align_lazily(other)?;
        let (both, names) =
            (own.plus(&theirs), distinct(own.state_names().chain(theirs.state_names())));
        let sum = both.derive(names, both.initial().clone(), both.rules().to_vec());
        Ok(sum.with_origin(own.origin().combined(theirs.origin())).settled()?)
    }

    /// The automaton that gives each input the semiring's product of its weights in both.
    ///
    /// # Errors
    ///
    /// As for [`crate::Pair::new`], and if it passes the limits of `options`.
    pub fn product(&self, other: &Self, options: &Options) -> Result<Self> {
        let ((own, theirs), budget) = (self.align(other)?, options.budget());
        let (semiring, mut pairs) = (self.semiring(), Pairs::default());
        let (mut initial, mut rules, mut next) = (Vec::new(), Vec::new(), 0);
        options.announce("product");
        let afford = |count: usize| {
            budget.tick(count)?;
            budget.afford(count * 2 * size_of::<Rule>())
        };
        for (p, x) in own.initial() {
            for (q, y) in theirs.initial() {
                afford(initial.len())?;
                initial.push((pairs.state((*p, *q)), semiring.times(x, y)));
            }
        }
        while let Some(&(p, q)) = pairs.all.get(next) {
            for rule in own.rules_of(p) {
                for answer in theirs.rules_for(q, rule.symbol) {
                    afford(rules.len())?;
                    let children = rule.children.iter().zip(&answer.children);
                    rules.push(Rule {
                        state: State::at(next),
                        symbol: rule.symbol,
                        children: children.map(|(p, q)| pairs.state((*p, *q))).collect(),
                        weight: semiring.times(&rule.weight, &answer.weight),
                    });
                }
            }
            next += 1;
        }
        let names =
            pairs.all.iter().map(|(p, q)| format!("({},{})", own.name(*p), theirs.name(*q)));
        Ok(own
            .derive(distinct(names), initial, rules)
            .with_origin(own.origin().combined(theirs.origin())))
    }

    /// The automaton of one state that gives every input over these symbols the semiring's one. The
    /// [rate](crate::Pair::rate) against it is the growth rate, or the joint spectral radius.
    pub fn ones(&self) -> Self {
        let (one, only, used) = (self.semiring().one(), State(0), self.used_symbols());
        let symbols = self
            .alphabet()
            .symbols()
            .filter(|own| used[own.index()] || !self.is_tree() && *own == Symbol::END);
        let rule = |symbol| {
            Rule::new(only, symbol, &vec![only; self.alphabet().arity(symbol)], one.clone())
        };
        self.derive(Names::Numbered(1), vec![(only, one.clone())], symbols.map(rule).collect())
            .with_letters_of(self)
    }

    /// The same states and letters in `semiring`, with each initial, final and transition weight
    /// replaced by what `map` gives. `None` is the zero, and drops it.
    ///
    /// # Errors
    ///
    /// If a result is no weight of the semiring.
    pub fn map_weights(
        &self,
        semiring: Semiring,
        mut map: impl FnMut(&Rational) -> Option<Rational>,
    ) -> Result<Self> {
        let mut image =
            |weight| map(weight).map_or(Ok(None), |new| admit(semiring, new, self.is_signed()));
        let (mut initial, mut rules) = (Vec::new(), Vec::with_capacity(self.rules().len()));
        for (state, weight) in self.initial() {
            initial.extend(image(weight)?.map(|weight| (*state, weight)));
        }
        for Rule { state, symbol, children, weight } in self.rules() {
            rules.extend(image(weight)?.map(|weight| Rule::new(*state, *symbol, children, weight)));
        }
        let (alphabet, names) = (Arc::clone(self.alphabet()), Arc::clone(self.names()));
        Ok(Self::new(semiring, alphabet, names, initial, rules).with_letters_of(self).settled()?)
    }
}
