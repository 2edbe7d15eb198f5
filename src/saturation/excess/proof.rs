//! The evidence that the kept pairs give for each end.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use simatrix_backends::Stop;
use simatrix_formats::Rational;

use super::cover::Choice;
use super::graph::Graph;
use crate::automaton::{Automaton, Floats, Names, Rule, State, Symbol, Vector, exact};
use crate::evidence::{Direction, Link, Matrix, Relation, Rest, Side, Terms};
use crate::totals::masses;

/// The binary digits of an upper end.
const DIGITS: u32 = 50;

/// Numbers things in the order in which they are met, from `first` on.
struct Met<T> {
    first: usize,
    all: Vec<T>,
    numbers: FxHashMap<T, State>,
}

impl<T: Copy + Eq + Hash> Met<T> {
    fn from(first: usize) -> Self {
        Self { first, all: Vec::new(), numbers: FxHashMap::default() }
    }

    fn state(&mut self, own: T) -> State {
        *self.numbers.entry(own).or_insert_with(|| {
            self.all.push(own);
            State::at(self.first + self.all.len() - 1)
        })
    }
}

fn out_of_range() -> Stop {
    Stop::GaveUp("floats cannot hold its proof".to_owned())
}

impl Graph<'_> {
    /// The deterministic automaton of the choices.
    pub(super) fn set(&self) -> Automaton {
        let (left, mut met, mut rules, mut next) =
            (self.classes.sides[0], Met::from(0), Vec::new(), 0);
        let used = left.used_symbols();
        let letters =
            Vec::from_iter(left.alphabet().symbols().filter(|symbol| used[symbol.index()]));
        let start = met.state(self.edges[0].choice);
        while let Some(choice) = met.all.get(next).copied() {
            let (accepts, steps) = match choice {
                Choice::None => (false, Vec::new()),
                Choice::All => {
                    (true, letters.iter().map(|letter| (*letter, Choice::All)).collect())
                }
                Choice::Like(pair) => {
                    let own = &self.kept[pair as usize];
                    let steps = own
                        .steps
                        .iter()
                        .zip(&own.edges)
                        .map(|(step, edge)| (step.letter, self.edges[*edge].choice));
                    (self.accepts(own), steps.filter(|step| step.1 != Choice::None).collect())
                }
            };
            rules.extend(
                accepts.then(|| Rule::new(State::at(next), Symbol::END, &[], Rational::ONE)),
            );
            rules.extend(steps.into_iter().map(|(letter, to)| {
                Rule::new(State::at(next), letter, &[met.state(to)], Rational::ONE)
            }));
            next += 1;
        }
        left.derive(Names::Numbered(next), vec![(start, Rational::ONE)], rules).unweighted()
    }

    /// The states of K that an edge leads to.
    fn targets(&self, edge: usize, met: &mut Met<u32>) -> Result<Vector, Stop> {
        let own = &self.edges[edge];
        let rest = self.classes.all[own.class].states[0]
            .iter()
            .copied()
            .zip(own.cover.rest.iter().copied());
        let all =
            rest.chain(own.cover.weights.iter().map(|(pair, weight)| (met.state(*pair), *weight)));
        let scaled = all
            .filter(|own| own.1 > 0.0)
            .map(|(state, weight)| (state, (weight * own.scale).max(f64::MIN_POSITIVE)));
        exact(&Floats::from_iter(scaled)).ok_or_else(out_of_range)
    }

    /// The chain left → K → right + N. The states of K are those of the left, and then the kept pairs. N has the same
    /// steps, and ends with what the left weighs more.
    pub(super) fn proof(&self) -> Result<(Terms, Vec<Link>), Stop> {
        let ([left, right], mut next) = (self.classes.sides, 0);
        let (semiring, mut met, mut steps) =
            (left.semiring(), Met::from(left.state_count()), left.rules().to_vec());
        let units = left.states().map(|state| [vec![(state, Rational::ONE)], Vec::new()]);
        let (initial, mut vectors, mut ends) =
            (self.targets(0, &mut met)?, Vec::from_iter(units), [Vec::new(), Vec::new()]);
        while let Some(own) = met.all.get(next).map(|pair| &self.kept[*pair as usize]) {
            self.budget.tick(next)?;
            let (state, class) =
                (State::at(left.state_count() + next), &self.classes.all[own.class]);
            for (step, edge) in own.steps.iter().zip(&own.edges) {
                steps.extend(
                    self.targets(*edge, &mut met)?
                        .into_iter()
                        .map(|(to, weight)| Rule::new(state, step.letter, &[to], weight)),
                );
            }
            let part = |side: usize| {
                exact(&Floats::from_iter(
                    class.states[side]
                        .iter()
                        .copied()
                        .zip(own.pair[side * class.lefts()..].iter().copied()),
                ))
            };
            let pair = [part(0).ok_or_else(out_of_range)?, part(1).ok_or_else(out_of_range)?];
            let end = |side: &Automaton, vector: &Vector| {
                let end =
                    |(state, weight): &(State, Rational)| Some(weight * side.final_weight(*state)?);
                vector.iter().filter_map(end).sum::<Rational>()
            };
            let on_the_left = end(left, &pair[0]);
            let more =
                (&on_the_left - &end(right, &pair[1])).max(Rational::ZERO).rounded(DIGITS, true);
            ends.iter_mut()
                .zip([on_the_left, more])
                .for_each(|(all, weight)| all.push(Rule::new(state, Symbol::END, &[], weight)));
            vectors.push(pair);
            next += 1;
        }
        let count = vectors.len();
        let [middle, automaton] = ends.map(|ends| {
            left.derive(Names::Numbered(count), initial.clone(), [steps.clone(), ends].concat())
        });
        let rest = Rest {
            masses: masses(&automaton, Side::Above, self.budget)?.ok_or_else(out_of_range)?,
            automaton,
        };
        let total = rest
            .automaton
            .initial()
            .iter()
            .map(|(state, weight)| weight * &rest.masses[state.index()]);
        let delta = total.sum::<Rational>().rounded(DIGITS, true);
        let with_its_own = |(at, pair): (usize, &[Vector; 2])| {
            [&pair[1][..], &[(State::at(right.state_count() + at), Rational::ONE)]].concat()
        };
        let onward = Matrix::from_rows(semiring, vectors.iter().enumerate().map(with_its_own));
        let into = Matrix::from_rows(semiring, vectors.into_iter().map(|[own, _]| own));
        let chain = vec![
            Link::new(Direction::Forward, Relation::AtMost, into, &middle),
            Link::new(Direction::Backward, Relation::AtMost, onward, right),
        ];
        Ok((Terms { delta: Some(delta), rest: Some(rest.into()), ..Terms::default() }, chain))
    }
}
