//! An automaton in floats, for searches whose findings are confirmed in rationals.

use simatrix_formats::Rational;

use super::{Automaton, HOLE, Lists, Node, State, Symbol, Vector, run_of};

/// A float for some states, in their order.
pub(crate) type Floats = Vec<(State, f64)>;

/// Plus-times floats are kept above this, so that a weight that is there never looks absent.
const TINY: f64 = 1e-100;
const HUGE: f64 = 1e100;

fn at(vector: &[(State, f64)], state: State) -> Option<f64> {
    vector.binary_search_by_key(&state, |entry| entry.0).ok().map(|at| vector[at].1)
}

/// The rationals that these floats are, if they are finite.
pub(crate) fn exact(vector: &[(State, f64)]) -> Option<Vector> {
    vector.iter().map(|(state, weight)| Some((*state, Rational::from_f64(*weight)?))).collect()
}

/// A rule, under its first child.
#[derive(Clone, Copy, Default)]
struct Use {
    symbol: Symbol,
    head: State,
    rule: u32,
    weight: f64,
}

/// In plus-times the floats are weights. In the other semirings they are levels, which add along a
/// run, and of which the greatest counts.
pub(crate) struct FloatAutomaton<'a> {
    pub automaton: &'a Automaton,
    sums: bool,
    uses: Lists<Use>,
    weights: Vec<f64>,
    /// The sums that are being formed: NaN, but at the `touched` states.
    scratch: Vec<f64>,
    touched: Vec<State>,
}

impl<'a> FloatAutomaton<'a> {
    pub(crate) fn of(automaton: &'a Automaton) -> Self {
        let mut rough = Self {
            automaton,
            sums: !automaton.semiring().is_idempotent(),
            uses: Lists::default(),
            weights: Vec::new(),
            scratch: vec![f64::NAN; automaton.state_count()],
            touched: Vec::new(),
        };
        rough.weights = automaton.rules().iter().map(|rule| rough.float(&rule.weight)).collect();
        for state in automaton.states() {
            let firsts = automaton.occurrences(state).iter().filter(|place| place.position == 0);
            rough.uses.push(firsts.map(|place| Use {
                symbol: place.symbol,
                head: automaton.rules()[place.rule as usize].state,
                rule: place.rule,
                weight: rough.weights[place.rule as usize],
            }));
        }
        rough
    }

    fn float(&self, weight: &Rational) -> f64 {
        if self.sums {
            weight.to_f64().clamp(TINY, HUGE)
        } else {
            self.automaton.semiring().logarithm(weight).clamp(-HUGE, HUGE)
        }
    }

    pub(crate) fn floats(&self, vector: &[(State, Rational)]) -> Floats {
        vector.iter().map(|(state, weight)| (*state, self.float(weight))).collect()
    }

    #[inline]
    fn times(&self, a: f64, b: f64) -> f64 {
        if self.sums { a * b } else { a + b }
    }

    #[inline]
    fn plus(&self, a: f64, b: f64) -> f64 {
        if self.sums { a + b } else { a.max(b) }
    }

    /// A float of this automaton on a scale on which `times` adds.
    pub(crate) fn logarithm(&self, value: f64) -> f64 {
        if self.sums { value.log2() } else { value }
    }

    #[inline]
    fn add(&mut self, state: State, term: f64) {
        let sum = self.scratch[state.index()];
        if sum.is_nan() {
            self.touched.push(state);
        }
        self.scratch[state.index()] = if sum.is_nan() { term } else { self.plus(sum, term) };
    }

    fn total(&mut self) -> Floats {
        self.touched.sort_unstable();
        self.touched.dedup();
        let take =
            |state: State| (state, std::mem::replace(&mut self.scratch[state.index()], f64::NAN));
        self.touched.drain(..).map(take).collect()
    }

    /// `start` times what the subtrees weigh at the children of a rule, except in a hole.
    fn product<'b>(
        &self,
        start: f64,
        children: &[State],
        below: impl Fn(usize) -> Option<&'b Floats>,
    ) -> Option<f64> {
        children.iter().enumerate().try_fold(start, |product, (position, child)| {
            below(position)
                .map_or(Some(product), |vector| Some(self.times(product, at(vector, *child)?)))
        })
    }

    /// What `node` weighs at each state, given what its children do.
    pub(crate) fn apply<'b>(&mut self, node: &Node, below: impl Fn(u32) -> &'b Floats) -> Floats {
        let Some(first) = node.children.first() else {
            return self.floats(self.automaton.leaf(node.symbol));
        };
        let others = |position: usize| (position > 0).then(|| below(node.children[position]));
        for (child, weight) in below(*first) {
            let (start, uses) =
                (self.uses.range(child.index()).start, self.uses.get(child.index()));
            for place in run_of(uses, &node.symbol, |each| each.symbol) {
                let each = self.uses.items()[start + place];
                let mut term = Some(self.times(each.weight, *weight));
                if node.children.len() > 1 {
                    let children = &self.automaton.rules()[each.rule as usize].children;
                    term = term.and_then(|term| self.product(term, children, others));
                }
                term.into_iter().for_each(|term| self.add(each.head, term));
            }
        }
        self.total()
    }

    /// The weights with which `from` sends its states into the hole of `step`.
    pub(crate) fn descend<'b>(
        &mut self,
        from: &Floats,
        step: &Node,
        below: impl Fn(u32) -> &'b Floats,
    ) -> Floats {
        let hole = step.children.iter().position(|child| *child == HOLE).unwrap_or(0);
        let others = |position: usize| (position != hole).then(|| below(step.children[position]));
        for (state, weight) in from {
            for rule in self.automaton.symbol_range(*state, step.symbol) {
                let children = &self.automaton.rules()[rule].children;
                let term = self.product(self.times(*weight, self.weights[rule]), children, others);
                term.into_iter().for_each(|term| self.add(children[hole], term));
            }
        }
        self.total()
    }

    /// Divides by the greatest entry, and returns its level.
    pub(crate) fn normalise(&self, vector: &mut Floats) -> f64 {
        let Some(greatest) = vector.iter().map(|entry| entry.1).reduce(f64::max) else {
            return 0.0;
        };
        let greatest =
            if self.sums { greatest.clamp(f64::MIN_POSITIVE, f64::MAX) } else { greatest };
        for (_, weight) in vector {
            *weight =
                if self.sums { (*weight / greatest).clamp(TINY, 1.0) } else { *weight - greatest };
        }
        self.logarithm(greatest)
    }

    /// The level of the sum of the products of the entries that both vectors have.
    pub(crate) fn dot(&self, a: &[(State, f64)], b: &[(State, f64)]) -> Option<f64> {
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        let mut rest = long;
        let products = short.iter().filter_map(|(state, weight)| {
            // Between vectors of a like length, a scan is faster than bisection.
            let skipped = match long.len() < 16 * short.len() {
                true => rest.iter().take_while(|entry| entry.0 < *state).count(),
                false => rest.partition_point(|entry| entry.0 < *state),
            };
            rest = &rest[skipped..];
            Some(self.times(*weight, rest.first().filter(|entry| entry.0 == *state)?.1))
        });
        products.reduce(|sum, term| self.plus(sum, term)).map(|sum| self.logarithm(sum))
    }
}
