//! The support of a forward simulation.
//!
//! X[q,p] can be nonzero only on the greatest Boolean simulation, and matters only if one path from
//! the root reaches both states. So the pairs are explored from the initial ones, through *demands*:
//! the demand (q, f, children) is that q answers the left's move f(children), and its *offers* are
//! q's rules for f. A pair dies with any of its demands, a demand with its last offer, and an offer
//! with any of its pairs.

use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};

use super::outline::Outline;
use super::sieve::Sieve;
use crate::automaton::{Automaton, Lists, Rule, State, Symbol};

/// With its share of the tables here, and of the system that is made from them.
const BYTES_A_PAIR: usize = 160;
const BYTES_AN_OFFER: usize = 48;
/// The sieve comes in when there is a pair for so many operations of one of its rounds.
const OPERATIONS_A_PAIR: usize = 4096;

pub(super) struct Support<'a> {
    left: &'a Automaton,
    right: &'a Automaton,
    /// With no outlines, nothing is left out.
    outlines: Option<(Vec<Outline>, Vec<Outline>)>,

    sieve: Option<Sieve>,
    /// The number of pairs at which the sieve is refined next.
    crowd: usize,
    index: FxHashMap<(State, State), u32>,
    /// A left and a right state.
    pub pairs: Vec<(State, State)>,
    pub alive: Vec<bool>,
    /// For each pair, the demand for each rule of its left state.
    pub demands: Lists<u32>,
    /// For each demand, its symbol. The first demands have none: they are the left's initial states.
    pub symbols: Vec<Option<Symbol>>,
    /// For each demand and each offer: the index of the right's rule or initial state, then its pairs.
    offers: Lists<u32>,
}

impl<'a> Support<'a> {
    pub(super) fn new(
        left: &'a Automaton,
        right: &'a Automaton,
        presolve: bool,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut support = Self {
            left,
            right,
            outlines: match presolve {
                true => Some((Outline::downward(left, budget)?, Outline::downward(right, budget)?)),
                false => None,
            },

            sieve: None,
            crowd: (Sieve::cost(left, right) / OPERATIONS_A_PAIR)
                .max(left.state_count() + right.state_count()),
            index: FxHashMap::default(),
            pairs: Vec::new(),
            alive: Vec::new(),
            demands: Lists::default(),
            symbols: Vec::new(),
            offers: Lists::default(),
        };
        if !presolve {
            let terms =
                left.rules().len() * right.state_count() + right.rules().len() * left.state_count();
            budget.afford(
                (left.state_count() * right.state_count())
                    .saturating_mul(BYTES_A_PAIR)
                    .saturating_add(terms.saturating_mul(BYTES_AN_OFFER)),
            )?;
            right
                .states()
                .flat_map(|q| left.states().map(move |p| (p, q)))
                .for_each(|(p, q)| _ = support.pair(p, q));
        }
        support.explore(budget)?;
        if presolve {
            support.prune(budget)?;
        }
        Ok(support)
    }

    /// The offers to a demand, each the index of a weight and some pairs.
    pub(super) fn offers(&self, demand: usize) -> impl Iterator<Item = (u32, &[u32])> + Clone {
        let arity = self.symbols[demand].map_or(1, |symbol| self.left.alphabet().arity(symbol));
        self.offers.get(demand).chunks_exact(1 + arity).map(|offer| (offer[0], &offer[1..]))
    }

    fn may_simulate(&self, p: State, q: State) -> bool {
        let by_outline = |(left, right): &(Vec<Outline>, Vec<Outline>)| {
            left[p.index()].is_within(&right[q.index()])
        };
        self.sieve.as_ref().is_none_or(|sieve| sieve.has(p, q))
            && self.outlines.as_ref().is_none_or(by_outline)
    }

    /// Refines the sieve, if it fits, whenever the pairs have doubled.
    fn sift(&mut self, budget: &Budget) -> Result<(), Stop> {
        let (left, right, pairs) = (self.left, self.right, self.pairs.len());
        if pairs < self.crowd
            || self.outlines.is_none()
            || Sieve::bytes(left, right) > budget.memory() / 2
        {
            return Ok(());
        }
        self.crowd = 2 * pairs;
        let sieve = self.sieve.take().map_or_else(|| Sieve::new(left, right, budget), Ok)?;
        self.sieve.insert(sieve).refine(pairs, budget)
    }

    fn may_answer(&self, rule: &Rule, answer: &Rule) -> bool {
        rule.children.iter().zip(&answer.children).all(|(p, q)| self.may_simulate(*p, *q))
    }

    /// Whether each rule of `p` has an answer of `q`. A pair that will die would otherwise lead to
    /// several more, and in the end to all.
    fn may_last(&self, p: State, q: State) -> bool {
        let is_answered = |rule: &Rule| {
            self.right.rules_for(q, rule.symbol).iter().any(|answer| self.may_answer(rule, answer))
        };
        self.may_simulate(p, q) && self.left.rules_of(p).iter().all(is_answered)
    }

    fn pair(&mut self, p: State, q: State) -> u32 {
        *self.index.entry((p, q)).or_insert_with(|| {
            self.pairs.push((p, q));
            self.pairs.len() as u32 - 1
        })
    }

    fn demand(&mut self, rule: &Rule, q: State, offers: &mut Vec<u32>) -> u32 {
        let right = self.right;
        for index in right.symbol_range(q, rule.symbol) {
            let answer = &right.rules()[index];
            if self.may_answer(rule, answer) {
                offers.push(index as u32);
                offers.extend(
                    rule.children.iter().zip(&answer.children).map(|(p, q)| self.pair(*p, *q)),
                );
            }
        }
        self.offers.push(offers.drain(..));
        self.symbols.push(Some(rule.symbol));
        self.symbols.len() as u32 - 1
    }

    fn explore(&mut self, budget: &Budget) -> Result<(), Stop> {
        let (left, right, mut offers) = (self.left, self.right, Vec::new());
        for (p, _) in left.initial() {
            self.afford(budget)?;
            self.sift(budget)?;
            for ((q, _), index) in right.initial().iter().zip(0..) {
                if self.may_simulate(*p, *q) {
                    offers.extend([index, self.pair(*p, *q)]);
                }
            }
            self.offers.push(offers.drain(..));
            self.symbols.push(None);
        }
        // Rules of different left states with one symbol and children make the same demands.
        let mut first_rules = FxHashMap::default();
        let moves = left.rules().iter().zip(0..).map(|(rule, index)| {
            *first_rules.entry((rule.symbol, &rule.children)).or_insert(index)
        });
        let moves: Vec<u32> = budget.gather(moves)?;
        let (mut known, mut own) = (FxHashMap::default(), Vec::new());
        while let Some(&(p, q)) = self.pairs.get(self.alive.len()) {
            if self.alive.len().is_multiple_of(16) {
                self.afford(budget)?;
                self.sift(budget)?;
            }
            let alive = self.outlines.is_none() || self.may_last(p, q);
            for index in left.rule_range(p).filter(|_| alive) {
                own.push(
                    *known
                        .entry((q, moves[index]))
                        .or_insert_with(|| self.demand(&left.rules()[index], q, &mut offers)),
                );
            }
            self.demands.push(own.drain(..));
            self.alive.push(alive);
        }
        Ok(())
    }

    fn afford(&self, budget: &Budget) -> Result<(), Stop> {
        let terms = self.offers.items().len() / 2 + self.demands.items().len();
        let sieve = self.sieve.as_ref().map_or(0, |_| Sieve::bytes(self.left, self.right));
        budget.afford(
            (self.pairs.len() + self.symbols.len()) * BYTES_A_PAIR
                + terms * BYTES_AN_OFFER / 2
                + sieve,
        )?;
        budget.check()
    }

    /// For each demand, the pairs that make it, each with the index of its left rule.
    pub(super) fn demanders(&self) -> Lists<(u32, u32)> {
        let each = self.pairs.iter().zip(0_u32..).flat_map(|((p, _), pair)| {
            let own = self.demands.get(pair as usize).iter().zip(self.left.rule_range(*p));
            own.map(move |(demand, rule)| (*demand as usize, (pair, rule as u32)))
        });
        Lists::group(self.symbols.len(), each)
    }

    fn prune(&mut self, budget: &Budget) -> Result<(), Stop> {
        let mut dying: Vec<_> = (0..self.pairs.len()).filter(|pair| !self.alive[*pair]).collect();
        if dying.is_empty() {
            return Ok(());
        }
        let all_offers = (0..self.symbols.len())
            .flat_map(|demand| self.offers(demand).map(move |(_, pairs)| (demand as u32, pairs)));
        let places = all_offers.clone().zip(0_u32..).flat_map(|((demand, pairs), offer)| {
            pairs.iter().map(move |pair| (*pair as usize, (demand, offer)))
        });
        let (uses, demanders) = (Lists::group(self.pairs.len(), places), self.demanders());
        let mut withdrawn = vec![false; all_offers.count()];
        let mut left_over: Vec<_> =
            (0..self.symbols.len()).map(|demand| self.offers(demand).count()).collect();
        while let Some(pair) = dying.pop() {
            budget.tick(pair)?;
            for (demand, offer) in uses.get(pair) {
                if !std::mem::replace(&mut withdrawn[*offer as usize], true) {
                    left_over[*demand as usize] -= 1;
                    let stranded =
                        demanders.get(*demand as usize).iter().map(|(pair, _)| *pair as usize);
                    if left_over[*demand as usize] == 0 {
                        dying
                            .extend(stranded.filter(|pair| std::mem::take(&mut self.alive[*pair])));
                    }
                }
            }
        }
        Ok(())
    }
}
