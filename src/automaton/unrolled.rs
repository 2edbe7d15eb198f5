//! The weights that an automaton gives to the inputs of a lasso, as an automaton over one letter.
//!
//! Its states are those of the original at each step of the cycle, and its letter takes one step.
//! So a word of n times the cycle's length weighs what the input with n rounds does, and any other
//! word weighs nothing.

use simatrix_backends::Budget;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
use simatrix_formats::Rational;

use super::lasso::HOLE;
use super::weigh::{TooLong, checked};
use super::{
    Alphabet, Automaton, Interner, Lasso, Names, Node, Rule, Shape, State, Symbol, Vector, entry,
};

/// The most bytes that the rules of one such automaton may take.
const MAX_BYTES: usize = 256 << 20;

pub(crate) const STEP: Symbol = Symbol(1);

/// The alphabet of all such automata.
pub(crate) static ONE_LETTER: LazyLock<Arc<Alphabet>> = LazyLock::new(|| {
    let mut alphabet = Alphabet::new(Shape::Word);
    alphabet.intern("step", 1);
    Arc::new(alphabet)
});

pub(crate) struct Unrolled {
    /// Every state is reachable.
    pub automaton: Automaton,
    /// For each state, the step of the cycle that it takes next.
    pub positions: Vec<usize>,
    /// The steps of the cycle.
    pub length: usize,
}

impl Automaton {
    /// The weights with which `from` sends its states into the hole of `step`.
    fn descend(
        &self,
        from: &[(State, Rational)],
        step: &Node,
        subtrees: &[Vector],
    ) -> Result<Vector, TooLong> {
        let mut terms = Vec::new();
        for (state, weight) in from {
            'rules: for rule in self.rules_for(*state, step.symbol) {
                let (mut inside, mut product) = (None, self.semiring.times(weight, &rule.weight));
                for (child, tree) in rule.children.iter().zip(&step.children) {
                    if *tree == HOLE {
                        inside = Some(*child);
                        continue;
                    }
                    let Some(below) = entry(&subtrees[*tree as usize], *child) else {
                        continue 'rules;
                    };
                    product = self.semiring.times(TooLong::unless_short(&product)?, below);
                }
                terms.extend(inside.map(|child| (child, product)));
            }
        }
        checked(self.semiring.total(terms))
    }

    /// The automaton of a lasso, whose cycle must not be empty. It gives up once the budget ends.
    pub(crate) fn unrolled(&self, lasso: &Lasso, budget: &Budget) -> Result<Unrolled, TooLong> {
        let go_on = || if budget.check().is_err() { Err(TooLong) } else { Ok(()) };
        let subtrees = self.weigh_nodes(&lasso.nodes, budget)?;
        let start = lasso.prefix.iter().try_fold(self.initial.clone(), |vector, step| {
            go_on().and_then(|()| self.descend(&vector, step, &subtrees))
        })?;
        let (mut states, mut known) = (Vec::new(), FxHashMap::default());
        let mut number = |place: (usize, State), states: &mut Vec<_>| {
            *known.entry(place).or_insert_with(|| {
                states.push(place);
                State::at(states.len() - 1)
            })
        };
        let initial = start
            .into_iter()
            .map(|(state, weight)| (number((0, state), &mut states), weight))
            .collect();
        let (mut rules, mut names, mut bytes) = (Vec::new(), Interner::default(), 0);
        while let Some(&(position, state)) = states.get(names.len()) {
            let own = State(names.intern(&format!("{position}:{}", self.name(state))));
            let end = entry(&subtrees[lasso.suffix as usize], state).filter(|_| position == 0);
            rules.extend(end.map(|weight| Rule::new(own, Symbol::END, &[], weight.clone())));
            let from = [(state, self.semiring.one())];
            for (child, weight) in self.descend(&from, &lasso.cycle[position], &subtrees)? {
                bytes += size_of::<Rule>() + weight.heap_bytes();
                let next = number(((position + 1) % lasso.cycle.len(), child), &mut states);
                rules.push(Rule::new(own, STEP, &[next], weight));
            }
            if bytes > MAX_BYTES {
                return Err(TooLong);
            }
            go_on()?;
        }
        let (alphabet, names) = (Arc::clone(&ONE_LETTER), Arc::new(Names::Listed(names)));
        Ok(Unrolled {
            automaton: Self::new(self.semiring, alphabet, names, initial, rules),
            positions: states.iter().map(|place| place.0).collect(),
            length: lasso.cycle.len(),
        })
    }
}

impl Unrolled {
    /// Whether `rule` is the first step of a round.
    pub(crate) fn starts_a_round(&self, rule: &Rule) -> bool {
        rule.symbol == STEP && self.positions[rule.state.index()] == 0
    }
}
