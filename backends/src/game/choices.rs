//! A search for a solution of a system of maxima whose large sides are linear: backward
//! simulation of trees, which is no game.
//!
//! Values start at −∞ and only rise. A violated row with one large term raises it; one with several
//! is a choice, which is undone if it leads to a row that cannot be met. The first search
//! prefers the terms that are highest at a float point near a solution. The search gives up on a
//! variable that keeps rising, so its failure proves nothing.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use simatrix_formats::{Algebra, Rational, System};

use super::relaxation::relax;
use crate::{Budget, Lists, Stop};

const MAX_RISES: u32 = 40;
const RESTARTS: u32 = 10;
const FIRST_CONFLICTS: usize = 16;

/// A variable, and the value that would meet a row.
type Rise = (usize, Rational);

struct Search<'a> {
    system: &'a System,
    budget: &'a Budget,
    /// For each variable, the rows that have it on their small side.
    watchers: &'a Lists<u32>,
    guide: Option<Vec<f64>>,
    values: Vec<Option<Rational>>,
    rises: Vec<u32>,
    /// Each variable that rose, with its value before.
    trail: Vec<(usize, Option<Rational>)>,
    /// The rows with a choice that were seen violated.
    postponed: Vec<u32>,
}

impl Search<'_> {
    /// The ways to meet a row, if it is violated.
    fn options(&self, index: u32) -> Option<Vec<Rise>> {
        let row = self.system.row(index as usize);
        let needed = row.small.value(Algebra::Max, &self.values);
        let needed = needed.filter(|needed| {
            row.large.value(Algebra::Max, &self.values).is_none_or(|level| level < *needed)
        })?;
        Some(
            row.large
                .terms()
                .filter_map(|term| {
                    Some((term.variables.first()?.index(), &needed - term.coefficient))
                })
                .collect(),
        )
    }

    fn raise(&mut self, (x, value): Rise, open: &mut Vec<u32>) -> bool {
        self.trail.push((x, self.values[x].replace(value)));
        self.rises[x] += 1;
        open.extend(self.watchers.get(x));
        self.rises[x] <= MAX_RISES
    }

    /// Makes the forced moves for the `open` rows. Returns false at a row that cannot be met.
    fn propagate(&mut self, mut open: Vec<u32>) -> Result<bool, Stop> {
        while !open.is_empty() {
            self.budget.check()?;
            for row in std::mem::take(&mut open) {
                match self.options(row) {
                    Some(options) if options.len() > 1 => self.postponed.push(row),
                    Some(mut options) => {
                        let met = options.pop().is_some_and(|only| self.raise(only, &mut open));
                        if !met {
                            return Ok(false);
                        }
                    }
                    None => {}
                }
            }
            open.sort_unstable();
            open.dedup();
        }
        Ok(true)
    }

    fn undo(&mut self, (trail, postponed): (usize, usize)) {
        for (x, value) in self.trail.drain(trail..).rev() {
            self.values[x] = value;
            self.rises[x] -= 1;
        }
        self.postponed.truncate(postponed);
    }

    /// Without a guide, the best is the least rise of a variable that is already in use.
    fn put_the_best_last(&self, options: &mut [Rise], random: &mut ChaCha8Rng) {
        if let Some(guide) = &self.guide {
            let room = |(x, value): &Rise| guide[*x] - value.to_f64();
            options.sort_by(|a, b| room(a).total_cmp(&room(b)));
        } else {
            options.shuffle(random);
            options.sort_by_key(|(x, value)| self.values[*x].as_ref().map(|now| now - value));
        }
    }

    /// Depth-first search, until `conflicts` choices have failed.
    fn run(&mut self, mut conflicts: usize, random: &mut ChaCha8Rng) -> Result<bool, Stop> {
        let mut consistent = self.propagate((0..self.system.rows().len() as u32).collect())?;
        let (mut stack, mut next) = (Vec::new(), 0);
        loop {
            if consistent {
                let violated = (next..self.postponed.len())
                    .find_map(|at| Some((at, self.options(self.postponed[at])?)));
                let Some((at, mut options)) = violated else { return Ok(true) };
                self.put_the_best_last(&mut options, random);
                stack.push(((self.trail.len(), self.postponed.len()), at, options));
            } else {
                conflicts = conflicts.saturating_sub(1);
            }
            while stack.pop_if(|(.., options)| options.is_empty()).is_some() {}
            let Some((mark, at, options)) = stack.last_mut().filter(|_| conflicts > 0) else {
                return Ok(false);
            };
            self.undo(*mark);
            next = *at + 1;
            let mut open = Vec::new();
            consistent = options.pop().is_some_and(|option| self.raise(option, &mut open))
                && self.propagate(open)?;
        }
    }
}

pub(crate) fn search(
    system: &System,
    budget: &Budget,
) -> Result<Option<Vec<Option<Rational>>>, Stop> {
    let places = system
        .rows()
        .zip(0..)
        .flat_map(|(row, index)| row.small.variables().iter().map(move |x| (x.index(), index)));
    let (watchers, mut random) =
        (&Lists::group(system.columns(), places), ChaCha8Rng::seed_from_u64(0));
    for restart in 0..RESTARTS {
        let (values, rises) = (vec![None; system.columns()], vec![0; system.columns()]);
        let mut search = Search {
            system,
            budget,
            watchers,
            guide: (restart == 0).then(|| relax(system, budget)).transpose()?,
            values,
            rises,
            trail: Vec::new(),
            postponed: Vec::new(),
        };
        if search.run(FIRST_CONFLICTS << restart, &mut random)? {
            return Ok(Some(search.values));
        }
    }
    Ok(None)
}
