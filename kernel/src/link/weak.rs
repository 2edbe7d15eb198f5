//! Checks a weak link in a semiring whose sums are maxima.
//!
//! In a forward link from S to T, each entry X[t,s] must *answer* each rule s → f(s₁, …, sₙ) of
//! weight w, silent ones too, in one of three ways:
//!
//! 1. t has a rule f(t₁, …, tₙ) of weight v, with X[t,s]·w ≤ v·X[t₁,s₁]·…·X[tₙ,sₙ].
//! 2. The rule is silent, and t stays where it is: X[t,s]·w ≤ X[t,s₁].
//! 3. t has a silent step to t′ of weight v, with X[t,s] ≤ v·X[t′,s], and X[t′,s] answers the rule.
//!
//! These are Griffioen and Vaandrager's normed simulations. The third way never leaves the column of
//! s. It is found by spreading the answers of the first two ways backwards along silent steps, so it
//! always ends in one of those, and no closure of the silent steps is computed.

use simatrix_base::{Limits, Lists, Rational, parallel};

use super::{Direction, Link, Matrix, Relation};
use crate::automaton::{
    Automaton, Components, MAX_BITS, RuleRef, Rules, State, Symbol, entry, run_of,
};
use crate::rejection::Flaw;

/// An entry is looked up in its row if that has at most so many entries, and otherwise in its column.
const SHORT_ROW: usize = 4;

/// So many consecutive columns are checked by the same job.
const STRIPE: usize = 2;

/// A set of rules out of one batch, with a bit for each.
type RuleSet = u64;
/// The rules of a state are checked in batches of this size.
const BATCH: usize = RuleSet::BITS as usize;

/// One column of X: the states of T with their entries.
type Column<'a> = &'a [(State, Rational)];

pub(super) fn weak_link_by_answers(
    source: &Automaton,
    link: &Link,
    target: &Automaton,
    silence: Symbol,
    limits: &dyn Limits,
) -> Result<(), Flaw> {
    if link.matrix.entries().any(|(_, _, entry)| entry.bits() > MAX_BITS) {
        return Err(Flaw::TooLarge);
    }
    let transposed = link.matrix.transposed();
    let (by_target, by_source) = match link.direction {
        Direction::Forward => (&link.matrix, &transposed),
        Direction::Backward => (&transposed, &link.matrix),
    };
    let forward = Simulation { source, target, by_target, by_source, silence };
    match (link.relation, link.direction) {
        (Relation::AtMost, Direction::Forward) => forward.check(limits),
        (Relation::AtMost, Direction::Backward) if source.is_tree() => Err(Flaw::NoSuchLink),
        // Reversal keeps the weight of each mirrored word, and turns a backward link into a forward one.
        (Relation::AtMost, Direction::Backward) => {
            let source = &source.reversed(limits)?;
            let target = &target.reversed(limits)?;
            Simulation { source, target, ..forward }.check(limits)
        }
        (Relation::Equal, _) => {
            let converse = Simulation {
                source: target,
                target: source,
                by_target: by_source,
                by_source: by_target,
                silence,
            };
            let size = source.rules().len() + target.rules().len();
            let (there, back) =
                parallel::both(size, || forward.check(limits), || converse.check(limits));
            there.and(back)
        }
    }
}

/// A forward matrix from `source` to `target`, stored both ways.
#[derive(Clone, Copy)]
struct Simulation<'a> {
    source: &'a Automaton,
    target: &'a Automaton,
    /// X, whose rows are the states of the target.
    by_target: &'a Matrix,
    /// The transpose of X.
    by_source: &'a Matrix,
    silence: Symbol,
}

/// Memory that the checks of all columns share.
struct Scratch {
    /// For a state of the target: its position in the current column. It is stale for any other state.
    positions: Vec<u32>,
    /// For each entry or component of the current column: the rules of the current batch that it answers.
    answered: Vec<RuleSet>,
    worklist: Vec<usize>,
}

impl Simulation<'_> {
    fn check(&self, limits: &dyn Limits) -> Result<(), Flaw> {
        self.check_initial_weights()?;
        // Neighbouring columns cost about the same, so two jobs take them in alternating stripes.
        let is_in_an_even_stripe = |state: &State| (state.index() / STRIPE).is_multiple_of(2);
        let even = self.source.states().filter(is_in_an_even_stripe);
        let odd = self.source.states().filter(|state| !is_in_an_even_stripe(state));
        let (of_even, of_odd) = parallel::both(
            self.source.rules().len() + self.target.rules().len(),
            || self.check_columns(even, limits),
            || self.check_columns(odd, limits),
        );
        of_even.and(of_odd)
    }

    fn check_columns(
        &self,
        columns: impl Iterator<Item = State>,
        limits: &dyn Limits,
    ) -> Result<(), Flaw> {
        let mut scratch = Scratch {
            positions: vec![0; self.target.state_count()],
            answered: Vec::new(),
            worklist: Vec::new(),
        };
        for (count, state) in columns.enumerate() {
            let work = self.by_source.row(state).len() * self.source.rules_of(state).len();
            limits.tick_before(count, work)?;
            self.check_column(state, &mut scratch, limits)?;
        }
        Ok(())
    }

    /// Checks that α_S ≤ α_T·X.
    fn check_initial_weights(&self) -> Result<(), Flaw> {
        let semiring = self.source.semiring();
        let matched = self.by_target.after(semiring, self.target.initial());
        for (state, weight) in self.source.initial() {
            if !semiring.weight_at_most(Some(weight), entry(&matched, *state)) {
                return Err(Flaw::Unmatched { state: self.source.name(*state).into() });
            }
        }
        Ok(())
    }

    /// Checks that every entry in the column of a `state` of the source answers all its rules.
    fn check_column(
        &self,
        state: State,
        scratch: &mut Scratch,
        limits: &dyn Limits,
    ) -> Result<(), Flaw> {
        let column = self.by_source.row(state);
        let rules = self.source.rules_of(state);
        if rules.is_empty() {
            return Ok(());
        }
        if rules.len() > BATCH {
            return self.check_in_batches(column, rules, scratch, limits);
        }
        scratch.answered.clear();
        scratch
            .answered
            .extend(column.iter().map(|(row, x)| self.answered_at_once(*row, x, rules)));
        if scratch.has_answered_all(rules) {
            return Ok(());
        }
        let predecessors = self.silent_predecessors(column, &mut scratch.positions);
        scratch.spread_answers(&predecessors);
        self.expect_answers(column, rules, |position| scratch.answered[position])
    }

    /// The same for a state with more `rules` than one batch holds, as a quotient often has.
    ///
    /// Asking each entry about each rule would take quadratic time. So an entry is only asked about
    /// a batch in which it may answer something. And entries that pass rules on to each other
    /// answer the same ones, so answers are spread between the components of such entries.
    fn check_in_batches(
        &self,
        column: Column<'_>,
        rules: Rules<'_>,
        scratch: &mut Scratch,
        limits: &dyn Limits,
    ) -> Result<(), Flaw> {
        let condensed = Condensed::of(&self.silent_predecessors(column, &mut scratch.positions));
        let readers = self.readers_by_symbol(column);
        for batch in rules.chunks(BATCH) {
            limits.check()?;
            scratch.answered.clear();
            scratch.answered.resize(condensed.predecessors.len(), 0);
            for position in self.entries_to_ask(batch, column, &readers) {
                let (row, x) = &column[position];
                scratch.answered[condensed.component(position)] |=
                    self.answered_at_once(*row, x, batch);
            }
            scratch.spread_answers(&condensed.predecessors);
            if !scratch.has_answered_all(batch) {
                let answered = |position| scratch.answered[condensed.component(position)];
                self.expect_answers(column, batch, answered)?;
            }
        }
        Ok(())
    }

    /// Each symbol with the position of each entry of a `column` whose row has a rule for it, sorted.
    fn readers_by_symbol(&self, column: Column<'_>) -> Vec<(Symbol, usize)> {
        let mut readers = Vec::new();
        for (position, (row, _)) in column.iter().enumerate() {
            let by_symbol = self.target.rules_of(*row).chunk_by(|a, b| a.symbol == b.symbol);
            readers.extend(by_symbol.map(|rules| (rules.at(0).symbol, position)));
        }
        readers.sort_unstable();
        readers
    }

    /// The positions of the entries that may answer a rule of a `batch` in the first or the second
    /// way. To miss one could only make the check fail.
    fn entries_to_ask(
        &self,
        batch: Rules<'_>,
        column: Column<'_>,
        readers: &[(Symbol, usize)],
    ) -> Vec<usize> {
        let mut positions = Vec::new();
        for rules in batch.chunk_by(|a, b| a.symbol == b.symbol) {
            let symbol = rules.at(0).symbol;
            if symbol == self.silence {
                return (0..column.len()).collect();
            }
            let with_symbol = &readers[run_of(readers, &symbol, |(symbol, _)| *symbol)];
            positions.extend(with_symbol.iter().map(|(_, position)| *position));
        }
        positions.sort_unstable();
        positions.dedup();
        positions
    }

    /// Checks that the entry at each position of a `column` has `answered` all these `rules`.
    fn expect_answers(
        &self,
        column: Column<'_>,
        rules: Rules<'_>,
        answered: impl Fn(usize) -> RuleSet,
    ) -> Result<(), Flaw> {
        for (position, (row, _)) in column.iter().enumerate() {
            let first_unanswered = answered(position).trailing_ones() as usize;
            if first_unanswered < rules.len() {
                return Err(self.unanswered(rules.at(first_unanswered), *row));
            }
        }
        Ok(())
    }

    /// The entry X[row, column].
    #[inline]
    fn entry(&self, row: State, column: State) -> Option<&Rational> {
        let entries = self.by_target.row(row);
        if entries.len() <= SHORT_ROW {
            entry(entries, column)
        } else {
            entry(self.by_source.row(column), row)
        }
    }

    /// Those of the `rules` that the entry `x` in this `row` answers in the first or the second way.
    fn answered_at_once(&self, row: State, x: &Rational, rules: Rules<'_>) -> RuleSet {
        let semiring = self.source.semiring();
        let mut answered = 0;
        let candidates = self.target.rules_of(row);
        for (position, rule) in rules.iter().enumerate() {
            let needed = || semiring.times(x, rule.weight);
            let is_enough = |offered: Option<&Rational>| {
                offered.is_some_and(|offered| semiring.at_most(&needed(), offered))
            };

            let can_stay =
                rule.symbol == self.silence && is_enough(self.entry(row, rule.children[0]));
            let answers = || candidates.part(candidates.range_of(rule.symbol)).iter();
            if can_stay || answers().any(|answer| is_enough(self.offered_by(answer, rule).as_ref()))
            {
                answered |= 1 << position;
            }
        }
        answered
    }

    /// The product v·X[t₁,s₁]·…·X[tₙ,sₙ] for an `answer` to a `rule`, unless it is the semiring's zero.
    fn offered_by(&self, answer: RuleRef<'_>, rule: RuleRef<'_>) -> Option<Rational> {
        let mut product = answer.weight.clone();
        for (row, column) in answer.children.iter().zip(rule.children) {
            product = self.source.semiring().times(&product, self.entry(*row, *column)?);
        }
        Some(product)
    }

    /// For each entry of a `column`, the positions of the entries that may pass a rule on to it in the third way.
    fn silent_predecessors(&self, column: Column<'_>, positions: &mut [u32]) -> Lists<u32> {
        for ((row, _), position) in column.iter().zip(0..) {
            // A row beyond the automaton is a state without rules, to which no step leads.
            if let Some(slot) = positions.get_mut(row.index()) {
                *slot = position;
            }
        }
        let semiring = self.source.semiring();
        let mut steps = Vec::new();
        for ((row, x), position) in column.iter().zip(0..) {
            for step in self.target.rules_for(*row, self.silence) {
                let next_row = step.children[0];
                let next_position = positions[next_row.index()] as usize;
                if let Some((found_row, next_x)) = column.get(next_position)
                    && *found_row == next_row
                    && semiring.at_most(x, &semiring.times(step.weight, next_x))
                {
                    steps.push((next_position, position));
                }
            }
        }
        Lists::group(column.len(), steps.iter().copied())
    }

    fn unanswered(&self, rule: RuleRef<'_>, row: State) -> Flaw {
        Flaw::Unanswered {
            state: self.source.name(rule.state).into(),
            symbol: self.source.alphabet().name(rule.symbol).to_owned(),
            by: self.target.name(row).into(),
        }
    }
}

/// The components of a column: the classes of entries that may all pass rules on to each other.
struct Condensed {
    component_at: Vec<u32>,
    /// For each component, the others that may pass a rule on to it.
    predecessors: Lists<u32>,
}

impl Condensed {
    /// The components of the entries that have these `predecessors`.
    fn of(predecessors: &Lists<u32>) -> Self {
        let count = predecessors.len();
        let edges = (0..count)
            .flat_map(|to| predecessors.get(to).iter().map(move |from| (*from as usize, to)));
        let successors = Lists::group(count, edges.clone().map(|(from, to)| (from, State::at(to))));
        let components =
            Components::of_graph(count, |entry| successors.get(entry.index()).iter().copied());
        let component_at = components.of_state;
        let between_components = edges
            .filter(|(from, to)| component_at[*from] != component_at[*to])
            .map(|(from, to)| (component_at[to] as usize, component_at[from]));
        let predecessors = Lists::group(components.members.len(), between_components);
        Self { component_at, predecessors }
    }

    fn component(&self, position: usize) -> usize {
        self.component_at[position] as usize
    }
}

impl Scratch {
    fn has_answered_all(&self, rules: Rules<'_>) -> bool {
        self.answered.iter().all(|answered| answered.trailing_ones() as usize == rules.len())
    }

    /// Lets each entry answer whatever an entry that it has a silent step to answers.
    fn spread_answers(&mut self, predecessors: &Lists<u32>) {
        let Self { answered, worklist, .. } = self;
        // No component passes a rule on to a later one. So with the first taken first, the answers
        // of a batch meet on their way, and go on together.
        worklist.extend((0..answered.len()).rev().filter(|position| answered[*position] != 0));
        while let Some(position) = worklist.pop() {
            for predecessor in predecessors.get(position) {
                let predecessor = *predecessor as usize;
                let newly_answered = answered[position] & !answered[predecessor];
                if newly_answered != 0 {
                    answered[predecessor] |= newly_answered;
                    worklist.push(predecessor);
                }
            }
        }
    }
}
