//! The weighted subset construction, for word automata on which it ends soon.
//!
//! A state of the result is a vector that some word reaches, scaled so that its first entry is
//! the semiring's one. These vectors are the rows of a forward equality.

use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use crate::automaton::{Automaton, Names, Rule, State, Vector};
use crate::evidence::{Direction, Link, Matrix, Relation};
use crate::semiring::Semiring;

/// The construction may read each rule this many times on average.
const PASSES: usize = 4;
const FREE_WORK: usize = 1_000;

struct Subsets {
    semiring: Semiring,
    vectors: Vec<Vector>,
    known: FxHashMap<Vector, State>,
    /// The subset of each single state, which is by far the commonest kind.
    singles: Vec<Option<State>>,
}

impl Subsets {
    /// The state for a vector that is not empty, and the weight that was divided out.
    fn state<'a>(
        &mut self,
        entries: impl ExactSizeIterator<Item = (State, &'a Rational)> + Clone,
    ) -> Option<(State, Rational)> {
        let (first, scale) = entries.clone().next()?;
        let scaled = || {
            entries
                .clone()
                .map(|(state, weight)| (state, self.semiring.divide(weight, scale)))
                .collect::<Vector>()
        };
        let mut add = |vector: Vector| {
            self.vectors.push(vector);
            State::at(self.vectors.len() - 1)
        };
        let state = if entries.len() == 1 {
            *self.singles[first.index()].get_or_insert_with(|| add(scaled()))
        } else {
            *self.known.entry(scaled()).or_insert_with_key(|vector| add(vector.clone()))
        };
        Some((state, scale.clone()))
    }
}

/// The link to a deterministic automaton, unless `automaton` is one.
pub(crate) fn determinise(automaton: &Automaton, budget: &Budget) -> Result<Option<Link>, Stop> {
    if automaton.is_deterministic() {
        return Ok(None);
    }
    let semiring = automaton.semiring();
    let singles = vec![None; automaton.state_count()];
    let mut subsets =
        Subsets { semiring, vectors: Vec::new(), known: FxHashMap::default(), singles };
    let initial = Vec::from_iter(
        subsets.state(automaton.initial().iter().map(|(state, weight)| (*state, weight))),
    );
    let (mut rules, mut next, mut work) = (Vec::with_capacity(2 * automaton.rules().len()), 0, 0);
    while let Some(vector) = subsets.vectors.get(next) {
        let size = vector
            .iter()
            .map(|(state, weight)| automaton.rules_of(*state).len() * (1 + weight.bits() / 256))
            .sum::<usize>();
        budget.tick_before(next, size)?;
        work += size;
        if work > PASSES * automaton.rules().len() + FREE_WORK {
            return Err(Stop::GaveUp("the subset construction does not end soon".to_owned()));
        }
        for moves in automaton.moves(vector).chunk_by(|a, b| a.0.0 == b.0.0) {
            let ((symbol, children), weight) = &moves[0];
            if children.is_empty() {
                rules.push(Rule::new(State::at(next), *symbol, &[], weight.clone()));
            } else if let Some((to, weight)) =
                subsets.state(moves.iter().map(|((_, children), weight)| (children[0], weight)))
            {
                rules.push(Rule::new(State::at(next), *symbol, &[to], weight));
            }
        }
        next += 1;
    }
    let to = automaton.derive(Names::Numbered(next), initial, rules);
    let matrix = Matrix::from_rows(semiring, subsets.vectors.into_iter());
    Ok(Some(Link::new(Direction::Forward, Relation::Equal, matrix, &to)))
}
