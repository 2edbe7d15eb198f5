//! The support of a forward simulation: the entries that can be nonzero, and that matter.
//!
//! `X[q,p]` can be nonzero only if q simulates p when weights are ignored, and it matters only if one path
//! from the root reaches both states. So the pairs are explored from the initial ones:
//!
//! - A pair (p, q) makes a *demand* for each rule p → f(ps): that q answers the move f(ps).
//! - Each rule q → f(qs) is an *offer* to that demand. It leads to the pairs of children (ps_i, qs_i).
//! - Each initial state of the left automaton is a demand too, and the right's initial states are its
//!   offers.
//!
//! Then the graph is pruned. A pair dies with any of its demands, a demand with its last offer, and an
//! offer with any of its pairs. Only pairs outside every simulation die, and those that stay alive are a
//! simulation, so they are the explored part of the greatest one.

use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};

use super::dense_term_count;
use super::filter::{Exploration, PairFilter};
use crate::algorithms::simulation::encoding::{Entries, Pair};
use crate::automaton::{Automaton, Lists, RuleRef, State, Symbol};

/// The memory for a pair or a demand, and for an offer. Each includes its share of the tables here, and
/// of the system that is made from them.
const BYTES_PER_PAIR: usize = 160;
const BYTES_PER_OFFER: usize = 48;
/// Memory is short once the graph takes one of this many parts of it, which leaves room for the sieve.
const PARTS_BEFORE_A_SHORTAGE: usize = 8;
/// The budget and the filter are attended to after every so many pairs, since one pair is little work.
const PAIRS_BETWEEN_CHECKS: usize = 16;

/// The graph of pairs, demands and offers. Pairs and demands are numbered in the order of their discovery.
pub(super) struct Support<'a> {
    left: &'a Automaton,
    pub pairs: Vec<Pair>,
    /// For each pair that has been explored, whether it may still be in a simulation.
    is_alive: Vec<bool>,
    /// For each pair, the demand for each rule of its left state. A pair that was dead at once has none.
    pub demands: Lists<u32>,
    /// The symbol of each demand. The first demands have none: they are the left's initial states.
    pub symbols: Vec<Option<Symbol>>,
    /// For each demand, its offers one after another. Each is written as its answer and then its pairs.
    offers: Lists<u32>,
}

/// One way in which the right automaton can meet a demand.
pub(super) struct Offer<'a> {
    /// The index of the right's rule. For an initial demand, that of the right's initial weight.
    pub answer: u32,
    /// The pairs that it leads to.
    pub pairs: &'a [u32],
}

/// A pair that makes a demand, and the left rule by which it does.
#[derive(Clone, Copy, Default)]
pub(super) struct Demander {
    pub pair: u32,
    pub rule: u32,
}

/// An offer that leads to some pair. Offers are numbered through all demands.
#[derive(Clone, Copy, Default)]
struct Dependent {
    demand: u32,
    offer: u32,
}

impl<'a> Support<'a> {
    /// With [`Entries::All`], the graph has every pair, and none dies.
    pub(super) fn new(
        left: &'a Automaton,
        right: &'a Automaton,
        entries: Entries,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        match entries {
            Entries::Support => {
                let filter = PairFilter::new(left, right, budget)?;
                let mut support = Explorer::new(left, right, Some(filter)).explore(budget)?;
                support.prune(budget)?;
                Ok(support)
            }
            Entries::All => {
                let mut explorer = Explorer::new(left, right, None);
                explorer.add_every_pair(budget)?;
                explorer.explore(budget)
            }
        }
    }

    pub(super) fn demand_count(&self) -> usize {
        self.symbols.len()
    }

    /// The offers to a demand, dead or alive.
    pub(super) fn offers(&self, demand: usize) -> impl Iterator<Item = Offer<'_>> + Clone {
        let pairs_per_offer = match self.symbols[demand] {
            Some(symbol) => self.left.alphabet().arity(symbol),
            None => 1,
        };
        let written = self.offers.get(demand).chunks_exact(1 + pairs_per_offer);
        written.map(|offer| Offer { answer: offer[0], pairs: &offer[1..] })
    }

    /// Whether all pairs of an offer are alive.
    pub(super) fn is_standing(&self, offer: &Offer<'_>) -> bool {
        offer.pairs.iter().all(|pair| self.is_alive[*pair as usize])
    }

    /// For each demand, the pairs that make it.
    pub(super) fn demanders(&self) -> Lists<Demander> {
        let by_demand = self.pairs.iter().zip(0_u32..).flat_map(|((p, _), pair)| {
            let demands = self.demands.get(pair as usize).iter();
            demands
                .zip(self.left.rule_range(*p))
                .map(move |(demand, rule)| (*demand as usize, Demander { pair, rule: rule as u32 }))
        });
        Lists::group(self.demand_count(), by_demand)
    }

    /// For each pair, the offers that lead to it.
    fn dependents(&self) -> Lists<Dependent> {
        let all_offers = (0..self.demand_count())
            .flat_map(|demand| self.offers(demand).map(move |offer| (demand as u32, offer.pairs)));
        let by_pair = all_offers.zip(0_u32..).flat_map(|((demand, pairs), offer)| {
            pairs.iter().map(move |pair| (*pair as usize, Dependent { demand, offer }))
        });
        Lists::group(self.pairs.len(), by_pair)
    }

    /// Follows the consequences of each dead pair, until every living pair has a standing offer for each
    /// of its demands.
    fn prune(&mut self, budget: &Budget) -> Result<(), Stop> {
        let mut worklist: Vec<usize> =
            (0..self.pairs.len()).filter(|pair| !self.is_alive[*pair]).collect();
        if worklist.is_empty() {
            return Ok(());
        }
        let dependents = self.dependents();
        let demanders = self.demanders();
        let mut standing_offers: Vec<usize> =
            (0..self.demand_count()).map(|demand| self.offers(demand).count()).collect();
        let mut is_withdrawn = vec![false; standing_offers.iter().sum()];
        while let Some(dead_pair) = worklist.pop() {
            budget.tick(dead_pair)?;
            for dependent in dependents.get(dead_pair) {
                if is_withdrawn[dependent.offer as usize] {
                    continue;
                }
                is_withdrawn[dependent.offer as usize] = true;
                let demand = dependent.demand as usize;
                standing_offers[demand] -= 1;
                if standing_offers[demand] == 0 {
                    self.kill(demanders.get(demand), &mut worklist);
                }
            }
        }
        Ok(())
    }

    /// Marks the `demanders` as dead, and puts those that were alive on the `worklist`.
    fn kill(&mut self, demanders: &[Demander], worklist: &mut Vec<usize>) {
        for demander in demanders {
            let pair = demander.pair as usize;
            if self.is_alive[pair] {
                self.is_alive[pair] = false;
                worklist.push(pair);
            }
        }
    }
}

/// Builds the graph of a [`Support`], breadth first.
struct Explorer<'a> {
    left: &'a Automaton,
    right: &'a Automaton,
    /// Without a filter, nothing is left out.
    filter: Option<PairFilter<'a>>,
    support: Support<'a>,
    pair_numbers: FxHashMap<Pair, u32>,
    /// The offers to the demand that is being added.
    new_offers: Vec<u32>,
}

impl<'a> Explorer<'a> {
    fn new(left: &'a Automaton, right: &'a Automaton, filter: Option<PairFilter<'a>>) -> Self {
        let support = Support {
            left,
            pairs: Vec::new(),
            is_alive: Vec::new(),
            demands: Lists::default(),
            symbols: Vec::new(),
            offers: Lists::default(),
        };
        Self {
            left,
            right,
            filter,
            support,
            pair_numbers: FxHashMap::default(),
            new_offers: Vec::new(),
        }
    }

    /// Numbers all pairs, row by row of the matrix.
    fn add_every_pair(&mut self, budget: &Budget) -> Result<(), Stop> {
        let pair_count = self.left.state_count() * self.right.state_count();
        let for_pairs = pair_count.saturating_mul(BYTES_PER_PAIR);
        let for_offers = dense_term_count(self.left, self.right).saturating_mul(BYTES_PER_OFFER);
        budget.afford(for_pairs.saturating_add(for_offers))?;
        for q in self.right.states() {
            for p in self.left.states() {
                self.number_pair(p, q);
            }
        }
        Ok(())
    }

    /// Adds the initial demands, and then the demands of each pair, until no new pair turns up.
    fn explore(mut self, budget: &Budget) -> Result<Support<'a>, Stop> {
        let left = self.left;
        for (p, _) in left.initial() {
            self.check_in(budget)?;
            self.add_initial_demand(*p);
        }

        let move_of_rule = number_moves(left, budget)?;
        let mut known_demands: FxHashMap<(State, u32), u32> = FxHashMap::default();
        let mut demands_of_pair = Vec::new();
        let mut next_pair = 0;
        while let Some(&(p, q)) = self.support.pairs.get(next_pair) {
            if next_pair.is_multiple_of(PAIRS_BETWEEN_CHECKS) {
                self.check_in(budget)?;
            }
            next_pair += 1;
            let is_alive = self.filter.as_ref().is_none_or(|filter| filter.may_survive(p, q));
            if is_alive {
                for rule in left.rule_range(p) {
                    let demand = known_demands
                        .entry((q, move_of_rule[rule]))
                        .or_insert_with(|| self.add_demand(left.rules().at(rule), q));
                    demands_of_pair.push(*demand);
                }
            }
            self.support.demands.push(demands_of_pair.drain(..));
            self.support.is_alive.push(is_alive);
        }
        Ok(self.support)
    }

    /// Stops if the memory or the time has run out, and otherwise lets the filter sharpen itself.
    fn check_in(&mut self, budget: &Budget) -> Result<(), Stop> {
        let bytes = self.bytes();
        budget.afford(bytes)?;
        budget.check()?;
        if let Some(filter) = &mut self.filter {
            let exploration = Exploration {
                pairs: &self.support.pairs,
                survived: &self.support.is_alive,
                is_short_of_memory: bytes > budget.memory() / PARTS_BEFORE_A_SHORTAGE,
            };
            filter.keep_up_with(&exploration, budget)?;
        }
        Ok(())
    }

    /// An estimate of the memory for the graph so far, and for its system.
    fn bytes(&self) -> usize {
        let support = &self.support;
        let pairs_and_demands = support.pairs.len() + support.demand_count();
        // An offer of a word automaton is written as two numbers.
        let terms = support.offers.items().len() / 2 + support.demands.items().len();
        let for_filter = self.filter.as_ref().map_or(0, PairFilter::bytes);
        pairs_and_demands * BYTES_PER_PAIR + terms * BYTES_PER_OFFER / 2 + for_filter
    }

    /// The number of a pair. A new one joins the queue of pairs to explore.
    fn number_pair(&mut self, p: State, q: State) -> u32 {
        let pairs = &mut self.support.pairs;
        *self.pair_numbers.entry((p, q)).or_insert_with(|| {
            pairs.push((p, q));
            pairs.len() as u32 - 1
        })
    }

    /// Adds the demand that the right's initial states match the initial state `p`.
    fn add_initial_demand(&mut self, p: State) {
        let initial = self.right.initial();
        let answers = match &self.filter {
            Some(filter) => filter.initial_answers(p),
            None => (0..initial.len()).collect(),
        };
        for answer in answers {
            let (q, _) = initial[answer];
            let pair = self.number_pair(p, q);
            self.new_offers.extend([answer as u32, pair]);
        }
        self.finish_demand(None);
    }

    /// Adds the demand that `q` answers the move of a left `rule`, and returns its number.
    fn add_demand(&mut self, rule: RuleRef<'_>, q: State) -> u32 {
        let right = self.right;
        for index in right.symbol_range(q, rule.symbol) {
            let answer = right.rules().at(index);
            if self.filter.as_ref().is_none_or(|filter| filter.may_answer(rule, answer)) {
                self.new_offers.push(index as u32);
                for (left_child, right_child) in rule.children.iter().zip(answer.children) {
                    let pair = self.number_pair(*left_child, *right_child);
                    self.new_offers.push(pair);
                }
            }
        }
        self.finish_demand(Some(rule.symbol))
    }

    fn finish_demand(&mut self, symbol: Option<Symbol>) -> u32 {
        self.support.offers.push(self.new_offers.drain(..));
        self.support.symbols.push(symbol);
        self.support.demand_count() as u32 - 1
    }
}

/// For each rule, the index of the first rule with the same symbol and children. Such rules make the same
/// demands whatever their heads are, so their terms have to be summed in one row.
fn number_moves(left: &Automaton, budget: &Budget) -> Result<Vec<u32>, Stop> {
    let mut first_rules = FxHashMap::default();
    let numbered_rules = left.rules().iter().zip(0..);
    budget.gather(
        numbered_rules
            .map(|(rule, index)| *first_rules.entry((rule.symbol, rule.children)).or_insert(index)),
    )
}
