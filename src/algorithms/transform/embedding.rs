//! Finds a copy of the left automaton inside the right one, whatever the weights.
//!
//! Three guesses are tried in turn: that states correspond by name, by number, or by shape. The last is
//! a heuristic for graph isomorphism: colour refinement, and then a greedy walk through both automata
//! that never backtracks. Every guess is tested rule by rule, so an embedding may be missed, but one that
//! is returned is right.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};
use simatrix_backends::{Budget, Stop};
use simatrix_base::parallel;
use simatrix_formats::Rational;

use crate::automaton::{Automaton, Children, RuleRef, State, Symbol, entry};

/// The rounds of colour refinement, and so the distance up to which the surroundings of states are
/// compared. Each round is a pass over all rules; the walk settles what they leave open.
const RADIUS: usize = 12;

/// A map of states, under which the right automaton has each rule and each initial state of the left.
pub(crate) struct Embedding<'a> {
    /// The right state for each left state. No two left states have the same.
    pub images: Vec<State>,
    /// What each rule of the left weighs on the right.
    pub weights: Vec<&'a Rational>,
}

impl<'a> Embedding<'a> {
    /// The first guess that turns out to be an embedding.
    pub(crate) fn of(
        left: &Automaton,
        right: &'a Automaton,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        if left.state_count() > right.state_count() || left.rules().len() > right.rules().len() {
            return Ok(None);
        }
        if let Some(images) = images_by_name(left, right)
            && let Some(embedding) = Self::tested(images, left, right, budget)?
        {
            return Ok(Some(embedding));
        }
        let images_by_number = left.states().collect();
        if let Some(embedding) = Self::tested(images_by_number, left, right, budget)? {
            return Ok(Some(embedding));
        }
        // A further state or rule on the right would change the colours around it.
        if left.state_count() < right.state_count() || left.rules().len() < right.rules().len() {
            return Ok(None);
        }
        match images_by_shape(left, right, budget)? {
            Some(images) => Self::tested(images, left, right, budget),
            None => Ok(None),
        }
    }

    /// The embedding with these `images`, if they are one.
    fn tested(
        images: Vec<State>,
        left: &Automaton,
        right: &'a Automaton,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let weights = left.rules().iter().map_while(|rule| weight_of_copy(rule, &images, right));
        let weights = budget.gather(weights)?;
        let has_every_rule = weights.len() == left.rules().len();
        let has_every_start = left
            .initial()
            .iter()
            .all(|(state, _)| entry(right.initial(), images[state.index()]).is_some());
        Ok((has_every_rule && has_every_start).then_some(Self { images, weights }))
    }
}

/// The weight of the rule of `right` that a left `rule` is mapped to, if there is such a rule.
fn weight_of_copy<'a>(
    rule: RuleRef<'_>,
    images: &[State],
    right: &'a Automaton,
) -> Option<&'a Rational> {
    let children: Children = rule.children.iter().map(|child| images[child.index()]).collect();
    let candidates = right.rules_for(images[rule.state.index()], rule.symbol);
    Some(candidates.with_children(&children)?.weight)
}

/// For each left state the right state of the same name, if all have one.
fn images_by_name(left: &Automaton, right: &Automaton) -> Option<Vec<State>> {
    let right_names = right.names().interned();
    let namesake = |state| {
        let name = left.name(state);
        // Copies mostly keep their order, and then no search is needed.
        if name == right.name(state) { Some(state) } else { right_names.find(&name).map(State) }
    };
    left.states().map(namesake).collect()
}

/// A guess at an isomorphism between two automata with equally many states.
fn images_by_shape(
    left: &Automaton,
    right: &Automaton,
    budget: &Budget,
) -> Result<Option<Vec<State>>, Stop> {
    let mut left = Colouring::by_initial_states(left);
    let mut right = Colouring::by_initial_states(right);
    for _ in 0..RADIUS {
        let size = left.automaton.rules().len();
        let (on_the_left, on_the_right) =
            parallel::both(size, || left.refine(budget), || right.refine(budget));
        on_the_left.and(on_the_right)?;
        if left.fingerprint() != right.fingerprint() {
            return Ok(None);
        }
    }
    Matching::new(left, right).complete(budget)
}

/// A hash whose bits are mixed well enough that sums of such hashes rarely collide.
fn mixed_hash(value: impl Hash) -> u64 {
    let hash = FxBuildHasher.hash_one(value);
    (hash ^ (hash >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

/// A colour for each state. It depends on neither names, numbers nor weights, so an isomorphism keeps it.
struct Colouring<'a> {
    automaton: &'a Automaton,
    colours: Vec<u64>,
}

/// A rule or an initial state, in a form that sorts as its copy does. Where colours tie, the order of
/// the weights decides.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Outline<'a> {
    /// An initial state has no symbol, and counts as the only child.
    symbol: Option<Symbol>,
    colours: Vec<u64>,
    weight: &'a Rational,
    children: &'a [State],
}

impl<'a> Colouring<'a> {
    /// One colour for the initial states, and another for the others.
    fn by_initial_states(automaton: &'a Automaton) -> Self {
        let is_initial = |state| entry(automaton.initial(), state).is_some();
        let colours = automaton.states().map(|state| u64::from(is_initial(state))).collect();
        Self { automaton, colours }
    }

    /// One round of refinement: a state's new colour sums up the rules that it is in, and its position in them.
    fn refine(&mut self, budget: &Budget) -> Result<(), Stop> {
        let mut refined = vec![0_u64; self.colours.len()];
        budget.each(self.automaton.rules(), |rule| {
            let states = std::iter::once(&rule.state).chain(rule.children);
            let rule_colour = states.clone().fold(mixed_hash(rule.symbol), |hash, state| {
                mixed_hash((hash, self.colours[state.index()]))
            });
            for (position, state) in states.enumerate() {
                let colour = &mut refined[state.index()];
                *colour = colour.wrapping_add(mixed_hash((rule_colour, position)));
            }
        })?;
        self.colours = refined;
        Ok(())
    }

    /// A hash of how often each colour occurs.
    fn fingerprint(&self) -> u64 {
        self.colours.iter().map(mixed_hash).fold(0, u64::wrapping_add)
    }

    fn initial_outlines(&self) -> Vec<Outline<'a>> {
        let starts = self.automaton.initial().iter();
        sorted(
            starts.map(|(state, weight)| self.outline(None, std::slice::from_ref(state), weight)),
        )
    }

    fn rule_outlines(&self, state: State) -> Vec<Outline<'a>> {
        let rules = self.automaton.rules_of(state).iter();
        sorted(rules.map(|rule| self.outline(Some(rule.symbol), rule.children, rule.weight)))
    }

    fn outline(
        &self,
        symbol: Option<Symbol>,
        children: &'a [State],
        weight: &'a Rational,
    ) -> Outline<'a> {
        let colours = children.iter().map(|child| self.colours[child.index()]).collect();
        Outline { symbol, colours, weight, children }
    }
}

fn sorted<'a>(outlines: impl Iterator<Item = Outline<'a>>) -> Vec<Outline<'a>> {
    let mut outlines: Vec<_> = outlines.collect();
    outlines.sort_unstable();
    outlines
}

/// Two places that may be copies of each other.
enum Candidate {
    /// The two lists of initial states.
    Starts,
    States {
        left: State,
        right: State,
    },
}

/// A walk through both automata in step, which matches states as it meets them.
struct Matching<'a> {
    left: Colouring<'a>,
    right: Colouring<'a>,
    images: Vec<Option<State>>,
    /// Whether each right state is an image.
    is_taken: Vec<bool>,
    worklist: Vec<Candidate>,
    /// The right states by their refined colour. Those that are taken are dropped when they come up.
    right_by_colour: FxHashMap<u64, Vec<State>>,
    /// Every left state below this number has been matched.
    first_unmatched: usize,
}

impl<'a> Matching<'a> {
    fn new(left: Colouring<'a>, right: Colouring<'a>) -> Self {
        let count = left.colours.len();
        let mut right_by_colour: FxHashMap<u64, Vec<State>> = FxHashMap::default();
        for (state, colour) in right.automaton.states().zip(&right.colours) {
            right_by_colour.entry(*colour).or_default().push(state);
        }
        Self {
            left,
            right,
            images: vec![None; count],
            is_taken: vec![false; count],
            worklist: vec![Candidate::Starts],
            right_by_colour,
            first_unmatched: 0,
        }
    }

    /// The image of every left state, unless the walk gets stuck.
    fn complete(mut self, budget: &Budget) -> Result<Option<Vec<State>>, Stop> {
        for step in 0.. {
            budget.tick(step)?;
            match self.worklist.pop().or_else(|| self.unreached_candidate()) {
                Some(Candidate::Starts) => {
                    self.pair_up(&self.left.initial_outlines(), &self.right.initial_outlines());
                }
                Some(Candidate::States { left, right }) => self.match_states(left, right),
                None => break,
            }
        }
        Ok(self.images.into_iter().collect())
    }

    /// A left state that the walk has not matched, with any free right state of its colour.
    fn unreached_candidate(&mut self) -> Option<Candidate> {
        while self.images.get(self.first_unmatched)?.is_some() {
            self.first_unmatched += 1;
        }
        let left = State::at(self.first_unmatched);
        let same_colour = self.right_by_colour.get_mut(&self.left.colours[left.index()])?;
        loop {
            let right = same_colour.pop()?;
            if !self.is_taken[right.index()] {
                return Some(Candidate::States { left, right });
            }
        }
    }

    /// Matches two states, unless one of them has a partner already.
    fn match_states(&mut self, left: State, right: State) {
        if self.images[left.index()].is_some() || self.is_taken[right.index()] {
            return;
        }
        self.images[left.index()] = Some(right);
        self.is_taken[right.index()] = true;
        // The two get a colour of their own, so that rules that lead to them sort alike from now on.
        self.left.colours[left.index()] = right.0.into();
        self.right.colours[right.index()] = right.0.into();
        self.pair_up(&self.left.rule_outlines(left), &self.right.rule_outlines(right));
    }

    /// Proposes that the children in the same places of two sorted lists are copies.
    fn pair_up(&mut self, on_left: &[Outline<'_>], on_right: &[Outline<'_>]) {
        for (left_outline, right_outline) in on_left.iter().zip(on_right) {
            for (&left, &right) in left_outline.children.iter().zip(right_outline.children) {
                self.worklist.push(Candidate::States { left, right });
            }
        }
    }
}
