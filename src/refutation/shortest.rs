//! A witness of the least size, by a search in order of size over what inputs weigh at the states.
//!
//! Inputs whose two vectors agree up to a common factor have the same futures, so only the first is
//! followed. Between deterministic Boolean automata those are the pairs of states, and the search
//! runs to its end. Elsewhere it gets about as much work as one pass over both automata.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;
use simatrix_backends::Budget;
use simatrix_formats::Rational;

use crate::automaton::{Automaton, Forest, Node, Sample, Shape, State, Symbol, Vector, run_of};

use crate::saturation::Traces;

/// The terms that may be computed beyond one for each rule.
const FREE_WORK: usize = 20_000;
const BYTES_A_TERM: usize = 100;
const WORK_OF_A_NODE: usize = 4;

/// The side that a witness weighs more on, and the other.
type Sides<'a> = (&'a Automaton, &'a Automaton);

struct Search<'a> {
    more: &'a Automaton,
    less: &'a Automaton,
    /// The terms that may still be computed.
    work: usize,
    budget: &'a Budget,
    met: FxHashSet<[Vector; 2]>,
}

/// The search was cut short.
struct Spent;

impl Search<'_> {
    fn charge(&mut self, vectors: &[Vector; 2]) -> Result<(), Spent> {
        let terms: usize = vectors.iter().flatten().map(|entry| 1 + entry.1.bits() / 64).sum();
        self.work = self.work.checked_sub(1 + terms).ok_or(Spent)?;
        self.budget.tick_before(self.met.len(), terms).map_err(|_| Spent)
    }

    /// The pair over its first entry, unless it was met before or can lead to no witness.
    fn fresh(&mut self, vectors: [Vector; 2]) -> Result<Option<[Vector; 2]>, Spent> {
        self.charge(&vectors)?;
        let Some((_, scale)) = vectors[0].first().cloned() else { return Ok(None) };
        let scale = if self.more.semiring().is_signed(&scale) { -&scale } else { scale };
        let divide = |(state, weight): (State, Rational)| {
            (state, self.more.semiring().divide(&weight, &scale))
        };
        let scaled = vectors.map(|vector| vector.into_iter().map(divide).collect());
        Ok(self.met.insert(scaled.clone()).then_some(scaled))
    }

    fn exceeds(&self, [more, less]: [Option<Rational>; 2]) -> bool {
        !self.more.semiring().covered(more.as_ref(), less.as_ref())
    }

    /// The first of the shortest witnesses of up to `longest` letters, with its length.
    fn word(&mut self, longest: usize) -> Result<Option<(usize, Sample)>, Spent> {
        let sides = [self.more, self.less];
        let mut layer: Vec<(_, Option<usize>)> = Vec::from_iter(
            self.fresh(sides.map(|side| side.initial().clone()))?.map(|pair| (pair, None)),
        );
        // For each word but the empty one, the word before its last letter, and that letter.
        let mut words: Vec<(Option<usize>, Symbol)> = Vec::new();
        for length in 0..=longest {
            let mut next = Vec::new();
            for (pair, word) in &layer {
                let [more, less] = [0, 1].map(|side| sides[side].moves(&pair[side]));
                let ends = [&more, &less].map(|moves| {
                    moves.first().filter(|end| end.0.0 == Symbol::END).map(|end| end.1.clone())
                });
                if self.exceeds(ends) {
                    let mut letters: Vec<_> = std::iter::successors(*word, |at| words[*at].0)
                        .map(|at| words[at].1)
                        .collect();
                    letters.reverse();
                    return Ok(Some((length, Sample::Word(letters))));
                }
                for run in more
                    .chunk_by(|a, b| a.0.0 == b.0.0)
                    .filter(|run| run[0].0.0 != Symbol::END && length < longest)
                {
                    let letter = run[0].0.0;
                    let answers = &less[run_of(&less, &letter, |step| step.0.0)];
                    let after = [run, answers].map(|steps| {
                        steps.iter().map(|((_, to), weight)| (to[0], weight.clone())).collect()
                    });
                    if let Some(after) = self.fresh(after)? {
                        words.push((*word, letter));
                        next.push((after, Some(words.len() - 1)));
                    }
                }
            }
            if next.is_empty() {
                break;
            }
            layer = next;
        }
        Ok(None)
    }

    /// The same for trees of up to `largest` nodes: Knuth's form of Dijkstra's algorithm.
    fn tree(&mut self, largest: usize) -> Result<Option<(usize, Sample)>, Spent> {
        let (sides, mut forest) = ([self.more, self.less], Forest::default());
        let leaves =
            self.more.alphabet().symbols().filter(|symbol| !self.more.leaf(*symbol).is_empty());
        let mut queue: BinaryHeap<_> =
            leaves.map(|symbol| Reverse((1_usize, symbol, Default::default()))).collect();
        let (mut kept, mut trees) =
            (Vec::<(usize, [Vector; 2])>::new(), vec![Vec::new(); self.more.state_count()]);
        let mut last = None;
        while let Some(Reverse(entry)) = queue.pop() {
            if last.replace(entry.clone()) == Some(entry.clone()) {
                continue;
            }
            let (size, symbol, children): (_, _, smallvec::SmallVec<[u32; 4]>) = entry;
            let below = |side: usize| {
                Vec::from_iter(children.iter().map(|child| &kept[*child as usize].1[side][..]))
            };
            let Some(pair) =
                self.fresh([0, 1].map(|side| sides[side].apply(symbol, &below(side))))?
            else {
                continue;
            };
            let tree = forest.add(symbol, &children);
            if self.exceeds([0, 1].map(|side| sides[side].at_root(&pair[side]))) {
                return Ok(Some((size, forest.sample(tree, Shape::Tree))));
            }
            pair[0].iter().for_each(|(state, _)| trees[state.index()].push(tree));
            let charge =
                |_| self.work.checked_sub(WORK_OF_A_NODE).map(|rest| self.work = rest).ok_or(Spent);
            let parents =
                sides[0].parents((tree, pair[0].iter().map(|own| own.0)), &trees, charge)?;
            kept.push((size, pair));
            for Node { symbol, children } in parents {
                let size = children
                    .iter()
                    .fold(1_usize, |size, child| size.saturating_add(kept[*child as usize].0));
                queue.extend((size <= largest).then_some(Reverse((size, symbol, children))));
            }
        }
        Ok(None)
    }
}

/// A smallest input that weighs more on the first automaton of one of the `pairs` than on the second,
/// given the `known` one. It is `None` if finding that would cost too much.
pub(crate) fn shortest(pairs: &[Sides<'_>], known: &Sample, budget: &Budget) -> Option<Sample> {
    let mut best: Option<(usize, Sample)> = None;
    for (more, less) in pairs.iter().copied() {
        let is_finite = |side: &Automaton| {
            !side.semiring().is_weighted()
                && if side.is_tree() {
                    side.is_deterministic_upward()
                } else {
                    side.is_deterministic()
                }
        };
        let work = match is_finite(more) && is_finite(less) {
            true => budget.memory() / BYTES_A_TERM,
            false => FREE_WORK + more.rules().len() + less.rules().len(),
        };
        let mut search = Search { more, less, work, budget, met: FxHashSet::default() };
        let Some(most) = best
            .as_ref()
            .map_or(Some(known.size().to_i64().map_or(usize::MAX, |size| size as usize)), |best| {
                best.0.checked_sub(1)
            })
        else {
            break;
        };
        match if more.is_tree() { search.tree(most) } else { search.word(most) } {
            Ok(found) => best = found.or(best),
            Err(Spent) => break,
        }
    }
    best.map(|best| best.1)
}

/// The same for transition systems, whatever it costs.
pub(crate) fn shortest_trace(
    pairs: &[Sides<'_>],
    known: &[Symbol],
    budget: &Budget,
) -> Option<Sample> {
    let mut best = Sample::Word(known.to_vec());
    for sides in pairs {
        best = Traces::new(*sides).witness(best.symbols().len(), budget).ok()?.unwrap_or(best);
    }
    Some(best)
}
