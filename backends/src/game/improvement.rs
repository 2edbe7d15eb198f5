//! Solves a system of maxima whose small sides are linear, as the energy game that it is.
//!
//! Each row bounds the variables on its small side, and Challenger picks one row for each variable.
//! Against such a strategy Simulator's best values bound every solution from above. Challenger then
//! switches to rows that give lower bounds, until none does: the values are the greatest solution.
//!
//! Measured from the values before a switch, no step gains and every cycle loses. So the next values
//! are shortest paths (Knuth's form of Dijkstra's algorithm, which also covers trees), and a
//! variable that is left with only cycles falls to −∞ at once, however small their loss.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use simatrix_formats::{Algebra, Column, Rational, System};

use super::strategy::{Choice, Round, Strategy};
use crate::{Budget, Lists, Stop};

type Values = Vec<Option<Rational>>;

pub(super) enum Winner {
    /// The greatest solution.
    Simulator(Values),
    Challenger(Strategy),
}

/// A large term that has a variable.
#[derive(Clone, Copy, Default)]
struct Use {
    row: u32,
    term: u32,
    /// All that is needed of a linear term, which spares a look into the rows far away in memory.
    coefficient: u32,
}

struct Game<'a> {
    system: &'a System,
    budget: &'a Budget,
    uses: Lists<Use>,
    is_linear: bool,
    choices: Vec<Choice>,
    values: Values,
    /// The value of each row's large side.
    levels: Values,
}

impl<'a> Game<'a> {
    /// The game at a strategy without cycles: each variable takes the first row to be bounded.
    fn open(system: &'a System, budget: &'a Budget) -> Result<Self, Stop> {
        let places = system.rows().zip(0..).flat_map(|(row, index)| {
            row.large.terms().zip(0..).flat_map(move |(term, at)| {
                term.variables.iter().map(move |x| {
                    (
                        x.index(),
                        Use {
                            row: index,
                            term: at,
                            coefficient: row.large.coefficients()[at as usize],
                        },
                    )
                })
            })
        });
        let uses = Lists::group(system.columns(), places);
        let mut waiting: Vec<_> = system.rows().map(|row| row.large.variables().len()).collect();
        let mut ready: std::collections::VecDeque<_> =
            (0..waiting.len()).filter(|row| waiting[*row] == 0).collect();
        let (mut choices, mut values, mut levels) =
            (vec![None; system.columns()], vec![None; system.columns()], vec![None; waiting.len()]);
        while let Some(index) = ready.pop_front() {
            budget.tick(index)?;
            let row = system.row(index);
            levels[index] = row.large.value(Algebra::Max, &values);
            for (term, at) in row.small.terms().zip(0..) {
                let Some(x) = term.variables.first().filter(|x| choices[x.index()].is_none())
                else {
                    continue;
                };
                choices[x.index()] = Some(Choice { row: index as u32, term: at });
                values[x.index()] = levels[index].as_ref().map(|level| level - term.coefficient);
                for Use { row, .. } in uses.get(x.index()) {
                    waiting[*row as usize] -= 1;
                    ready.extend((waiting[*row as usize] == 0).then_some(*row as usize));
                }
            }
        }
        let choices = choices
            .into_iter()
            .collect::<Option<_>>()
            .ok_or_else(|| Stop::GaveUp("an entry has no bound".to_owned()))?;
        Ok(Self { system, budget, uses, is_linear: system.is_linear(), choices, values, levels })
    }

    /// A row whose small side is a constant that its large side no longer reaches.
    fn lost_row(&self) -> Option<usize> {
        let mut rows = self.system.rows().zip(&self.levels);
        rows.position(|(row, level)| {
            row.small.degree() == 0 && row.small.value(Algebra::Max, &[]) > *level
        })
    }

    /// Switches each variable to its lowest bound among `rows`. Returns whether any switched.
    fn improve(&mut self, rows: &[usize]) -> Result<bool, Stop> {
        let (mut bounds, mut switched) = (self.values.clone(), false);
        for (step, index) in rows.iter().enumerate() {
            self.budget.tick(step)?;
            for (term, at) in self.system.row(*index).small.terms().zip(0..) {
                let Some(x) = term.variables.first() else { continue };
                let bound = self.levels[*index].as_ref().map(|level| level - term.coefficient);
                if bound < bounds[x.index()] {
                    (bounds[x.index()], self.choices[x.index()], switched) =
                        (bound, Choice { row: *index as u32, term: at }, true);
                }
            }
        }
        Ok(switched)
    }

    /// Simulator's best values against the current choices.
    fn evaluate(&self) -> Result<Values, Stop> {
        let living =
            self.choices.iter().zip(0..).filter(|(_, x)| self.values[*x as usize].is_some());
        let followers =
            Lists::group(self.levels.len(), living.map(|(choice, x)| (choice.row as usize, x)));
        let (mut values, mut best): (Values, Values) =
            (vec![None; self.values.len()], vec![None; self.levels.len()]);
        let mut open: Vec<_> = (0..best.len()).map(|row| !followers.get(row).is_empty()).collect();
        let mut heap = BinaryHeap::new();
        let offer =
            |row: usize, level: Option<Rational>, best: &mut Values, heap: &mut BinaryHeap<_>| {
                if let Some((before, now)) = self.levels[row].as_ref().zip(level.as_ref()) {
                    heap.push(Reverse((before - now, row)));
                    best[row] = level;
                }
            };
        for (index, _) in self
            .system
            .rows()
            .enumerate()
            .filter(|(index, row)| open[*index] && row.large.degree() == 0)
        {
            offer(index, self.levels[index].clone(), &mut best, &mut heap);
        }
        while let Some(Reverse((_, row))) = heap.pop() {
            if !std::mem::take(&mut open[row]) {
                continue;
            }
            self.budget.tick(row)?;
            for x in followers.get(row).iter().map(|x: &u32| *x as usize) {
                let cost =
                    self.system.row(row).small.term(self.choices[x].term as usize).coefficient;
                values[x] = best[row].as_ref().map(|level| level - cost);
                for next in self.uses.get(x).iter().filter(|next| open[next.row as usize]) {
                    let level = if self.is_linear {
                        values[x]
                            .as_ref()
                            .map(|value| value + self.system.coefficient(next.coefficient))
                    } else {
                        self.system
                            .row(next.row as usize)
                            .large
                            .term(next.term as usize)
                            .value(Algebra::Max, &values)
                    };
                    if level > best[next.row as usize] {
                        offer(next.row as usize, level, &mut best, &mut heap);
                    }
                }
            }
        }
        Ok(values)
    }

    /// Moves to `values`. Returns the variables that fell, and the rows that have one of them.
    fn descend(&mut self, values: Values) -> Result<(Round, Vec<usize>), Stop> {
        let fallen: Vec<_> = (0..values.len()).filter(|x| values[*x] != self.values[*x]).collect();
        self.values = values;
        let mut touched = vec![false; self.levels.len()];
        fallen
            .iter()
            .flat_map(|x| self.uses.get(*x))
            .for_each(|place| touched[place.row as usize] = true);
        let rows: Vec<_> = (0..touched.len()).filter(|row| touched[*row]).collect();
        for (step, row) in rows.iter().enumerate() {
            self.budget.tick(step)?;
            self.levels[*row] = self.system.row(*row).large.value(Algebra::Max, &self.values);
        }
        Ok((self.round(fallen.into_iter()), rows))
    }

    fn round(&self, variables: impl Iterator<Item = usize>) -> Round {
        variables.map(|x| (Column(x as u32), self.choices[x], self.values[x].clone())).collect()
    }
}

/// Plays the game out.
pub(super) fn play(system: &System, budget: &Budget) -> Result<Winner, Stop> {
    let mut game = Game::open(system, budget)?;
    let (mut rounds, mut rows) =
        (vec![game.round(0..system.columns())], Vec::from_iter(0..system.rows().len()));
    let mut recorded = 0;
    loop {
        if let Some(lost) = game.lost_row() {
            return Ok(Winner::Challenger(Strategy { rounds, lost }));
        } else if !game.improve(&rows)? {
            return Ok(Winner::Simulator(game.values));
        }
        let round;
        (round, rows) = game.descend(game.evaluate()?)?;
        recorded += size_of_val(&round[..]);
        budget.afford(recorded)?;
        rounds.push(round);
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use proptest::prelude::*;

    use super::*;

    /// Lowers each variable to its bounds until nothing moves; one that passes `floor` is −∞.
    fn value_iteration(system: &System, floor: i64) -> Values {
        let mut values: Values = vec![Some((-floor).into()); system.columns()];
        loop {
            let before = values.clone();
            for row in system.rows() {
                for term in row.small.terms().filter(|term| !term.variables.is_empty()) {
                    let bound = row
                        .large
                        .value(Algebra::Max, &values)
                        .map(|level| &level - term.coefficient);
                    let value = &mut values[term.variables[0].index()];
                    *value = value.clone().min(bound.filter(|bound| *bound > floor.into()));
                }
            }
            if values == before {
                return values;
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn the_game_agrees_with_plain_value_iteration(
            arity in 1..=2_usize,
            caps in prop::collection::vec(0..13_u32, 4),
            goal in 0..13_u32,
            rows in prop::collection::vec((0..4_u32, prop::collection::vec((0..13_u32, 0..4_u32, 0..4_u32), 1..4)), 0..7),
        ) {
            let mut system = System::new(Algebra::Max, 4, (-6..=6).map(Rational::from).collect());
            let mut row = |small: (u32, &[Column]), large: Vec<(u32, Vec<Column>)>| {
                system.push_term(small.0, small.1);
                system.end_side();
                large.iter().for_each(|(weight, variables)| system.push_term(*weight, variables));
                system.end_side();
            };
            (0..4).for_each(|x| row((6, &[Column(x)]), vec![(caps[x as usize], vec![])]));
            for (x, terms) in rows {
                row((6, &[Column(x)]), terms.iter().map(|(w, y, z)| (*w, [Column(*y), Column(*z)][..arity].to_vec())).collect());
            }
            row((goal, &[]), vec![(12, vec![Column(0)])]);

            let expected = value_iteration(&system, -2_000);
            let budget = Budget::new(Duration::MAX, usize::MAX);
            match play(&system, &budget).unwrap() {
                Winner::Simulator(values) => prop_assert!(values == expected && system.is_solved_by(&values)),
                Winner::Challenger(strategy) => prop_assert!(!system.is_solved_by(&expected) && strategy.wins(&system, &budget).unwrap()),
            }
        }
    }
}
