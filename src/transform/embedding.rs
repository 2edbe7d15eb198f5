//! Finds the copy of each state of one automaton in another: by its name, its place or its shape.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use crate::automaton::{Automaton, Children, State, Symbol, entry};

/// Shapes are compared this many steps around a state.
const RADIUS: usize = 12;

/// A map of states, under which the right has each rule and each initial state of the left.
pub(crate) struct Embedding<'a> {
    /// No two states have the same.
    pub images: Vec<State>,
    /// What each rule of the left weighs on the right.
    pub weights: Vec<&'a Rational>,
}

fn by_names(left: &Automaton, right: &Automaton) -> Option<Vec<State>> {
    let names = right.names().interned();
    let image = |state| match left.name(state) {
        name if name == right.name(state) => Some(state),
        name => names.find(&name).map(State),
    };
    left.states().map(image).collect()
}

fn mixed(value: impl std::hash::Hash) -> u64 {
    let hash = FxBuildHasher.hash_one(value);
    (hash ^ hash >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

/// One round of colour refinement: a state's colour takes in those of the rules that it is in.
fn refined(side: &Automaton, colours: &[u64], budget: &Budget) -> Result<Vec<u64>, Stop> {
    let mut next = vec![0_u64; colours.len()];
    budget.each(side.rules(), |rule| {
        let states = || [&rule.state].into_iter().chain(&rule.children);
        let whole =
            states().fold(mixed(rule.symbol), |hash, own| mixed((hash, colours[own.index()])));
        for (position, state) in states().enumerate() {
            next[state.index()] = next[state.index()].wrapping_add(mixed((whole, position)));
        }
    })?;
    Ok(next)
}

/// A rule or an initial state, in a form that sorts like its copy.
type Outline<'a> = (Option<Symbol>, Vec<u64>, &'a Rational, &'a [State]);

fn outlines<'a>(side: &'a Automaton, from: Option<State>, colours: &[u64]) -> Vec<Outline<'a>> {
    let outline = |symbol, children: &'a [State], weight| {
        (symbol, children.iter().map(|child| colours[child.index()]).collect(), weight, children)
    };
    let mut all: Vec<_> = match from {
        Some(state) => Vec::from_iter(
            side.rules_of(state)
                .iter()
                .map(|rule| outline(Some(rule.symbol), &rule.children, &rule.weight)),
        ),
        None => Vec::from_iter(
            side.initial()
                .iter()
                .map(|(state, weight)| outline(None, std::slice::from_ref(state), weight)),
        ),
    };
    all.sort_unstable();
    all
}

/// Walks through both automata in step. Where colours tie, the order of the weights decides.
fn by_shape(sides: [&Automaton; 2], budget: &Budget) -> Result<Option<Vec<State>>, Stop> {
    let count = sides[0].state_count();
    let mut colours = sides.map(|side| {
        Vec::from_iter(side.states().map(|state| u64::from(entry(side.initial(), state).is_some())))
    });
    for _ in 0..RADIUS {
        colours =
            [refined(sides[0], &colours[0], budget)?, refined(sides[1], &colours[1], budget)?];
        let [own, theirs] = colours
            .each_ref()
            .map(|side| side.iter().fold(0, |sum: u64, own| sum.wrapping_add(mixed(own))));
        if own != theirs {
            return Ok(None);
        }
    }
    let mut by_colour = FxHashMap::<_, Vec<_>>::default();
    sides[1]
        .states()
        .for_each(|state| by_colour.entry(colours[1][state.index()]).or_default().push(state));
    let (mut images, mut is_taken) = (vec![None; count], vec![false; count]);
    // Each is a pair of states that may be copies, or else the two roots.
    let (mut open, mut unreached) = (vec![None], sides[0].states());
    for step in 0.. {
        budget.tick(step)?;
        let pair = open.pop().or_else(|| {
            let p = unreached.find(|state| images[state.index()].is_none())?;
            let alike = by_colour.get_mut(&colours[0][p.index()])?;
            Some(Some([p, std::iter::from_fn(|| alike.pop()).find(|q| !is_taken[q.index()])?]))
        });
        let Some(pair) = pair else { break };
        if let Some([p, q]) = pair {
            if images[p.index()].is_some() || is_taken[q.index()] {
                continue;
            }
            (images[p.index()], is_taken[q.index()]) = (Some(q), true);
            (colours[0][p.index()], colours[1][q.index()]) = (q.0.into(), q.0.into());
        }
        let [own, theirs] =
            [0, 1].map(|side| outlines(sides[side], pair.map(|pair| pair[side]), &colours[side]));
        let below = own.iter().zip(&theirs).flat_map(|(own, theirs)| own.3.iter().zip(theirs.3));
        open.extend(below.map(|(p, q)| Some([*p, *q])));
    }
    Ok(images.into_iter().collect())
}

impl<'a> Embedding<'a> {
    fn with(
        images: Option<Vec<State>>,
        (left, right): (&Automaton, &'a Automaton),
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let Some(images) = images else { return Ok(None) };
        let image = |state: &State| images[state.index()];
        let weights = budget.gather(left.rules().iter().map_while(|rule| {
            let children: Children = rule.children.iter().map(image).collect();
            let answers = right.rules_for(image(&rule.state), rule.symbol);
            Some(&answers[answers.binary_search_by(|own| own.children.cmp(&children)).ok()?].weight)
        }))?;
        let starts =
            left.initial().iter().all(|own| entry(right.initial(), image(&own.0)).is_some());
        Ok((starts && weights.len() == left.rules().len()).then_some(Self { images, weights }))
    }

    pub(crate) fn of(
        left: &Automaton,
        right: &'a Automaton,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let [own, theirs] = [left, right].map(|side| [side.state_count(), side.rules().len()]);
        if own[0] > theirs[0] || own[1] > theirs[1] {
            return Ok(None);
        }
        let mut found = Self::with(by_names(left, right), (left, right), budget)?;
        if found.is_none() {
            found = Self::with(Some(left.states().collect()), (left, right), budget)?;
        }
        if found.is_none() && own == theirs {
            found = Self::with(by_shape([left, right], budget)?, (left, right), budget)?;
        }
        Ok(found)
    }
}
