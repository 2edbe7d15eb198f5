//! The antichain algorithm for transition systems, after Laveaux, Groote and Willemse.
//!
//! A pair is a left state and the set of right states that the same trace leads to, with silent steps
//! followed as they are met. A pair is dropped if one with a smaller set is kept. Traces come in order of
//! their visible length, so a witness is a shortest one.
//!
//! The sets are the states of an automaton between the two sides, in which a set has a silent step to each
//! smaller one that took its place. The pairs are a weak link into it, and the sets' members one out of it.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use crate::automaton::{Automaton, Names, Rule, Sample, State, Symbol};
use crate::evidence::{Direction, Link, Matrix, Relation, Silence};

/// What a pair, or a member of a set, takes here and in the proof.
const BYTES_AN_ENTRY: usize = 100;

struct Set {
    members: Rc<[State]>,
    /// A bit for each member, by a hash.
    sketch: u64,
    is_final: bool,
}

impl Set {
    fn is_within(&self, other: &Self) -> bool {
        let mut theirs = other.members.iter();
        self.sketch & !other.sketch == 0
            && self.members.len() <= other.members.len()
            && self.members.iter().all(|own| theirs.find(|it| *it >= own) == Some(own))
    }
}

/// The subset construction of the right side, as far as it has been needed.
struct Subsets<'a> {
    right: &'a Automaton,
    sets: Vec<Set>,
    numbers: FxHashMap<Rc<[State]>, State>,
    steps: FxHashMap<(State, Symbol), State>,
    is_member: Vec<bool>,
    members: usize,
}

impl Subsets<'_> {
    /// The set of the states that silent steps lead to from `seeds`.
    fn closed(&mut self, seeds: impl Iterator<Item = State>) -> State {
        let (right, mut next) = (self.right, 0);
        let mut is_new =
            |state: &State| !std::mem::replace(&mut self.is_member[state.index()], true);
        let mut members: Vec<_> = seeds.filter(&mut is_new).collect();
        while let Some((state, silent)) = members.get(next).zip(right.alphabet().silent()) {
            let steps = right.rules_for(*state, silent).iter();
            members.extend(steps.map(|step| step.children[0]).filter(&mut is_new));
            next += 1;
        }
        members.iter().for_each(|state| self.is_member[state.index()] = false);
        members.sort_unstable();
        if let Some(known) = self.numbers.get(&members[..]) {
            return *known;
        }
        let (number, members) = (State::at(self.sets.len()), Rc::<[State]>::from(members));
        self.members += members.len();
        self.numbers.insert(Rc::clone(&members), number);
        self.sets.push(Set {
            sketch: members
                .iter()
                .fold(0, |bits, own| bits | 1 << (own.0.wrapping_mul(0x9e37_79b9) >> 26)),
            is_final: members.iter().any(|own| right.is_final(*own)),
            members,
        });
        number
    }

    fn after(&mut self, set: State, letter: Symbol) -> State {
        if let Some(known) = self.steps.get(&(set, letter)) {
            return *known;
        }
        let (right, members) = (self.right, Rc::clone(&self.sets[set.index()].members));
        let steps = members.iter().flat_map(|state| right.rules_for(*state, letter));
        let next = self.closed(steps.map(|step| step.children[0]));
        self.steps.insert((set, letter), next);
        next
    }
}

/// A kept pair, with the pair and the symbol that it came from.
type Pair = (State, State, Option<(usize, Symbol)>);

pub(crate) struct Traces<'a> {
    left: &'a Automaton,
    subsets: Subsets<'a>,
    kept: Vec<Pair>,
    /// The least sets that are kept with each left state.
    least: Vec<Vec<State>>,
    /// Each dropped pair, and the smaller set that it was dropped for.
    dropped: FxHashMap<(State, State), State>,
}

impl<'a> Traces<'a> {
    /// For two Boolean word automata.
    pub(crate) fn new((left, right): (&'a Automaton, &'a Automaton)) -> Self {
        let (sets, numbers, steps) = Default::default();
        let is_member = vec![false; right.state_count()];
        let subsets = Subsets { right, sets, numbers, steps, is_member, members: 0 };
        let least = vec![Vec::new(); left.state_count()];
        Self { left, subsets, kept: Vec::new(), least, dropped: FxHashMap::default() }
    }

    pub(crate) fn pairs(&self) -> usize {
        self.kept.len()
    }

    fn meet(&mut self, pair @ (state, set, _): Pair) {
        let (least, sets) = (&mut self.least[state.index()], &self.subsets.sets);
        if least.contains(&set) || self.dropped.contains_key(&(state, set)) {
            return;
        }
        let own = &sets[set.index()];
        if let Some(smaller) = least.iter().find(|other| sets[other.index()].is_within(own)) {
            self.dropped.insert((state, set), *smaller);
        } else {
            least.retain(|other| !own.is_within(&sets[other.index()]));
            least.push(set);
            self.kept.push(pair);
        }
    }

    fn trace(&self, pair: usize) -> Sample {
        let steps = std::iter::successors(self.kept[pair].2, |(from, _)| self.kept[*from].2);
        let letters =
            steps.map(|step| step.1).filter(|own| Some(*own) != self.left.alphabet().silent());
        Sample::Word(letters.collect()).reversed()
    }

    /// A shortest trace of fewer than `length` letters that only the left accepts, if there is one.
    pub(crate) fn witness(
        &mut self,
        length: usize,
        budget: &Budget,
    ) -> Result<Option<Sample>, Stop> {
        let (left, silent, mut first) = (self.left, self.left.alphabet().silent(), 0);
        for (state, _) in left.initial() {
            let start = self.subsets.closed(self.subsets.right.initial().iter().map(|own| own.0));
            self.meet((*state, start, None));
        }
        for letters in 0..length {
            let mut at = first;
            while let Some((state, set, _)) = self.kept.get(at).copied() {
                budget.tick(at)?;
                if left.is_final(state) && !self.subsets.sets[set.index()].is_final {
                    return Ok(Some(self.trace(at)));
                }
                for step in silent.into_iter().flat_map(|silent| left.rules_for(state, silent)) {
                    self.meet((step.children[0], set, Some((at, step.symbol))));
                }
                at += 1;
            }
            if at == first || letters + 1 == length {
                break;
            }
            for from in std::mem::replace(&mut first, at)..at {
                let (state, set, _) = self.kept[from];
                budget.tick_before(from, self.subsets.sets[set.index()].members.len())?;
                budget.afford(
                    BYTES_AN_ENTRY * (self.kept.len() + self.dropped.len() + self.subsets.members),
                )?;
                for rule in left.rules_of(state).iter().filter(|rule| Some(rule.symbol) != silent) {
                    if let [to] = rule.children[..] {
                        let next = self.subsets.after(set, rule.symbol);
                        self.meet((to, next, Some((from, rule.symbol))));
                    }
                }
            }
        }
        Ok(None)
    }

    /// The chain from the left to the right, once a search of all lengths has found no witness.
    pub(crate) fn proof(self, silent: Symbol, budget: &Budget) -> Result<Vec<Link>, Stop> {
        let (Subsets { right, sets, steps, .. }, semiring) = (self.subsets, self.left.semiring());
        let step = |from, symbol, to: &[State]| Rule::new(from, symbol, to, Rational::ONE);
        let ends = (0..sets.len())
            .filter(|at| sets[*at].is_final)
            .map(|at| step(State::at(at), Symbol::END, &[]));
        let shrinking: FxHashSet<_> =
            self.dropped.iter().map(|((_, set), smaller)| (*set, *smaller)).collect();
        let rules = ends
            .chain(steps.iter().map(|((from, letter), to)| step(*from, *letter, &[*to])))
            .chain(shrinking.into_iter().map(|(from, to)| step(from, silent, &[to])));
        let initial = Vec::from_iter(sets.first().map(|_| (State(0), Rational::ONE)));
        let between =
            right.derive_within(Names::Numbered(sets.len()).into(), initial, rules, budget)?;

        let pairs = self.kept.iter().map(|pair| (pair.0, pair.1)).chain(self.dropped.into_keys());
        let pairs = Matrix::new(
            semiring,
            budget.gather(pairs.map(|(state, set)| (set, state, Rational::ONE)))?,
        );
        let members =
            sets.iter().map(|set| set.members.iter().map(|own| (*own, Rational::ONE)).collect());
        let weak = |direction, matrix, to| Link {
            silence: Silence::Weak,
            ..Link::new(direction, Relation::AtMost, matrix, to)
        };
        let members = Matrix::from_rows(semiring, members);
        Ok(vec![
            weak(Direction::Forward, pairs, &between),
            weak(Direction::Backward, members, right),
        ])
    }
}
