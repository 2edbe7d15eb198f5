//! The support and the system of a backward simulation between tree automata.
//!
//! `Σ α_A[p]·X[p,q] ≤ α_B[q]`, and `Σ M_A(f)[p,ps]·Π X[ps_i,qs_i] ≤ Σ X[p,q]·M_B(f)[q,qs]`.
//!
//! X[p,q] matters only if both states accept some one tree. And since every state of a trimmed left
//! automaton needs a nonzero row, X[p,q] can be nonzero only if each place where p is a child has a
//! like place of q, whose head and other children are again such pairs.

use rustc_hash::{FxHashMap, FxHashSet};
use simatrix_backends::{Budget, Stop};
use simatrix_formats::Column;
use smallvec::SmallVec;

use super::generated::{Generated, empty_system};
use super::outline::Outline;
use crate::automaton::{
    Automaton, Children, Lists, Occurrence, Rule, State, entry, next_tuple, run_of,
};

const BYTES_A_PAIR: usize = 100;
const BYTES_A_TERM: usize = 200;

type Pairs = FxHashSet<(State, State)>;

/// The rules in which `q` has the same `place`, and whose children are all paired with those there.
fn like_places<'a>(
    left: &'a Automaton,
    right: &'a Automaton,
    pairs: &'a Pairs,
    place: &Occurrence,
    q: State,
) -> impl Iterator<Item = &'a Rule> + use<'a> {
    let (rule, places) = (&left.rules()[place.rule as usize], right.occurrences(q));
    let like = places
        [run_of(places, &(place.symbol, place.position), |other| (other.symbol, other.position))]
    .iter();
    like.map(|other| &right.rules()[other.rule as usize]).filter(move |answer| {
        rule.children.iter().zip(&answer.children).all(|(p, q)| pairs.contains(&(*p, *q)))
    })
}

/// The `allowed` pairs that accept a common tree through allowed pairs.
fn inhabited(
    left: &Automaton,
    right: &Automaton,
    allowed: impl Fn(State, State) -> bool,
    budget: &Budget,
) -> Result<Pairs, Stop> {
    let (mut pairs, mut open) = (Pairs::default(), Vec::new());
    for symbol in left.alphabet().symbols() {
        for (step, (p, _)) in (1..).zip(left.leaf(symbol)) {
            budget.tick_before(step, right.leaf(symbol).len())?;
            budget.afford(open.len() * BYTES_A_PAIR)?;
            open.extend(
                right.leaf(symbol).iter().map(|(q, _)| (*p, *q)).filter(|(p, q)| allowed(*p, *q)),
            );
        }
    }
    while let Some((p, q)) = open.pop() {
        if pairs.insert((p, q)) {
            budget
                .tick_before(pairs.len(), left.occurrences(p).len())
                .and_then(|()| budget.afford((pairs.len() + open.len()) * BYTES_A_PAIR))?;
            for place in left.occurrences(p) {
                let heads = like_places(left, right, &pairs, place, q)
                    .map(|answer| (left.rules()[place.rule as usize].state, answer.state));
                open.extend(heads.filter(|pair| allowed(pair.0, pair.1) && !pairs.contains(pair)));
            }
        }
    }
    Ok(pairs)
}

fn support(left: &Automaton, right: &Automaton, budget: &Budget) -> Result<Pairs, Stop> {
    let (of_left, of_right) = (Outline::upward(left, budget)?, Outline::upward(right, budget)?);
    let may_start =
        |p, q| entry(left.initial(), p).is_none() || entry(right.initial(), q).is_some();
    let mut pairs = inhabited(
        left,
        right,
        |p, q| of_left[p.index()].is_within(&of_right[q.index()]) && may_start(p, q),
        budget,
    )?;
    loop {
        let before = pairs.len();
        for (step, (p, q)) in Vec::from_iter(pairs.iter().copied()).into_iter().enumerate() {
            budget.tick_before(step, left.occurrences(p).len())?;
            let matched = |place: &Occurrence| {
                like_places(left, right, &pairs, place, q).any(|answer| {
                    pairs.contains(&(left.rules()[place.rule as usize].state, answer.state))
                })
            };
            if !left.occurrences(p).iter().all(matched) {
                pairs.remove(&(p, q));
            }
        }
        if pairs.len() == before {
            return inhabited(left, right, |p, q| pairs.contains(&(p, q)), budget);
        }
    }
}

pub(super) fn generate(
    left: &Automaton,
    right: &Automaton,
    presolve: bool,
    budget: &Budget,
) -> Result<Generated, Stop> {
    let pairs: Vec<_> = if presolve {
        let mut pairs = Vec::from_iter(support(left, right, budget)?);
        pairs.sort_unstable();
        pairs
    } else {
        budget.afford((left.state_count() * right.state_count()).saturating_mul(BYTES_A_PAIR))?;
        left.states().flat_map(|p| right.states().map(move |q| (p, q))).collect()
    };
    on_pairs(left, right, pairs, budget)
}

/// The system whose columns are these `pairs`, which are sorted.
pub(super) fn on_pairs(
    left: &Automaton,
    right: &Automaton,
    pairs: Vec<(State, State)>,
    budget: &Budget,
) -> Result<Generated, Stop> {
    let rows = Lists::group(
        left.state_count(),
        pairs.iter().zip(0..).map(|((p, q), column)| (p.index(), (*q, column))),
    );
    let row = |p: &State| rows.get(p.index());
    let terms = |rule: &Rule| {
        rule.children
            .iter()
            .fold(BYTES_A_TERM, |bytes, child| bytes.saturating_mul(row(child).len()))
    };
    budget.afford(left.rules().iter().map(terms).fold(0, usize::saturating_add))?;

    let (mut system, of_left, of_right) = empty_system(left, right, pairs.len());
    let mut starts: Vec<_> = left
        .initial()
        .iter()
        .zip(0..)
        .flat_map(|((p, _), index)| row(p).iter().map(move |(q, column)| (*q, index, *column)))
        .collect();
    starts.sort_unstable();
    for run in starts.chunk_by(|a, b| a.0 == b.0) {
        run.iter().for_each(|(_, index, column)| {
            system.push_term(of_left.initial + index, &[Column(*column)])
        });
        system.end_side();
        if let Ok(index) = right.initial().binary_search_by_key(&run[0].0, |entry| entry.0) {
            system.push_term(of_right.initial + index as u32, &[]);
        }
        system.end_side();
    }

    let mut answers: FxHashMap<_, Vec<_>> = FxHashMap::default();
    budget.each(right.rules().iter().zip(0..), |(rule, index)| {
        answers.entry((rule.symbol, &rule.children[..])).or_default().push((rule.state, index))
    })?;
    for p in left.states() {
        budget.check()?;
        let mut small = Vec::new();
        for (rule, index) in left.rules_of(p).iter().zip(left.rule_range(p)) {
            let mut picks = vec![0; rule.children.len()];
            let mut more = rule.children.iter().all(|child| !row(child).is_empty());
            while more {
                budget.look(small.len())?;
                let picked =
                    rule.children.iter().zip(&picks).map(|(child, pick)| row(child)[*pick]);
                let (tuple, variables): (Children, SmallVec<[Column; 4]>) =
                    picked.map(|(q, column)| (q, Column(column))).unzip();
                small.push(((rule.symbol, tuple), index as u32, variables));
                more = next_tuple(&mut picks, |position| row(&rule.children[position]).len());
            }
        }
        small.sort_unstable();
        for run in small.chunk_by(|a, b| a.0 == b.0) {
            run.iter().for_each(|(_, index, variables)| {
                system.push_term(of_left.rules + index, variables)
            });
            system.end_side();
            let (symbol, tuple) = &run[0].0;
            for (q, index) in answers.get(&(*symbol, &tuple[..])).into_iter().flatten() {
                if let Ok(at) = row(&p).binary_search_by_key(q, |entry| entry.0) {
                    system.push_term(of_right.rules + index, &[Column(row(&p)[at].1)]);
                }
            }
            system.end_side();
        }
    }
    Ok(Generated { system, pairs, symbols: Vec::new() })
}
