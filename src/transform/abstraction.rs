//! Quotients by approximate bisimulation. They merge states that have the same steps but not quite
//! the same weights, and round the merged weights up or down. That is sound for any partition, and
//! gives an `at-most` link. It joins again what a split with some slack has parted.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::Bisimulation;
use super::quotient::{blocks_of, membership, summed};
use crate::automaton::{Automaton, Children, Lists, Names, Rule, State, Symbol};
use crate::evidence::{Direction, Link, Relation};

/// How often the distance between merged states is cut down.
const REFINEMENTS: usize = 5;
/// Each cut leaves this share of the largest distance.
const CUT: f64 = 0.6;
/// A state is compared with at most this many clusters.
const MAX_CLUSTERS: usize = 32;

/// Ever finer partitions, starting with the bisimulation that ignores weights.
pub(crate) fn near_partitions(
    automaton: &Automaton,
    kind: Bisimulation,
    budget: &Budget,
) -> Result<Vec<Vec<State>>, Stop> {
    let (semiring, coarse) = (automaton.semiring(), kind.blocks(&automaton.shadow(), budget)?);
    let size =
        |weight: &Rational| if semiring.is_tropical() { weight.to_f64() } else { weight.log2() };
    // The states of a block have the same keys, so their weights line up.
    let sizes = |state| {
        kind.signature(automaton, state, &coarse).iter().map(|(_, weight)| size(weight)).collect()
    };
    let sizes: Vec<Vec<f64>> = automaton.states().map(sizes).collect();
    let distance = |a: State, b: State| {
        sizes[a.index()]
            .iter()
            .zip(&sizes[b.index()])
            .map(|(a, b)| (a - b).abs())
            .fold(0.0, f64::max)
    };

    let (mut partitions, mut reach) = (Vec::new(), f64::INFINITY);
    while partitions.len() <= REFINEMENTS {
        budget.check()?;
        let (mut clusters, mut count, mut widest) =
            (vec![Vec::<(State, State)>::new(); coarse.len()], 0, 0.0_f64);
        let block = |state: State| {
            let near = &mut clusters[coarse[state.index()].index()];
            let distances = near
                .iter()
                .take(MAX_CLUSTERS)
                .map(|(first, block)| (distance(*first, state), *block));
            if let Some((apart, block)) =
                distances.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|nearest| nearest.0 <= reach)
            {
                widest = widest.max(apart);
                return block;
            }
            near.push((state, State::at(count)));
            count += 1;
            State::at(count - 1)
        };
        let partition = automaton.states().map(block).collect();
        if widest == 0.0 {
            break;
        }
        partitions.push(partition);
        reach = CUT * widest;
    }
    Ok(partitions)
}

/// The link from `automaton` to an automaton on `blocks` whose rules are the largest that a member has.
pub(crate) fn round_up(automaton: &Automaton, blocks: &[State]) -> Link {
    let (semiring, mut rules) = (automaton.semiring(), Vec::new());
    for state in automaton.states() {
        let own = Bisimulation::Future.signature(automaton, state, blocks).into_iter();
        rules.extend(own.map(|((symbol, _, children), weight)| {
            ((blocks[state.index()], symbol, children), weight)
        }));
    }
    rules.sort_by(|a, b| a.0.cmp(&b.0));
    let largest = rules.chunk_by(|a, b| a.0 == b.0).filter_map(|run| {
        run.iter().reduce(|a, b| if semiring.at_most(&a.1, &b.1) { b } else { a })
    });
    let rules = largest
        .map(|((state, symbol, children), weight)| {
            Rule::new(*state, *symbol, children, weight.clone())
        })
        .collect();
    let count = blocks.iter().max().map_or(0, |last| last.index() + 1);
    let to = automaton.derive(
        Names::Numbered(count),
        summed(automaton, automaton.initial(), blocks),
        rules,
    );
    Link {
        direction: Direction::Backward,
        relation: Relation::AtMost,
        matrix: membership(automaton, blocks),
        to,
    }
}

/// An automaton on `blocks` in which a step into blocks has the least weight of any step into their
/// members, and the link from it to `automaton`.
pub(crate) fn round_down(automaton: &Automaton, blocks: &[State]) -> (Automaton, Link) {
    let semiring = automaton.semiring();
    let members = Lists::group(
        blocks.iter().max().map_or(0, |last| last.index() + 1),
        automaton.states().map(|state| (blocks[state.index()].index(), state)),
    );
    let least = |steps: Vec<((Symbol, &[State]), Rational)>| {
        let mut steps: Vec<_> = steps
            .into_iter()
            .map(|((symbol, children), weight)| ((symbol, blocks_of(children, blocks)), weight))
            .collect();
        steps.sort_by(|a, b| a.0.cmp(&b.0));
        let tuples = |children: &Children| {
            children.iter().fold(1_usize, |count, block| {
                count.saturating_mul(members.get(block.index()).len())
            })
        };
        let whole =
            steps.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() == tuples(&run[0].0.1));
        whole
            .filter_map(|run| {
                run.iter().reduce(|a, b| if semiring.at_most(&a.1, &b.1) { a } else { b }).cloned()
            })
            .collect::<Vec<_>>()
    };
    let matrix = membership(automaton, blocks).transposed();
    let rules = (0..members.len()).map(State::at).flat_map(|state| {
        least(automaton.moves(matrix.row(state)))
            .into_iter()
            .map(move |((symbol, children), weight)| Rule { state, symbol, children, weight })
    });
    let starts = automaton
        .initial()
        .iter()
        .map(|(state, weight)| ((Symbol::END, std::slice::from_ref(state)), weight.clone()));
    let initial = least(starts.collect())
        .into_iter()
        .map(|((_, block), weight)| (block[0], weight))
        .collect();
    (
        automaton.derive(Names::Numbered(members.len()), initial, rules.collect()),
        Link::new(Direction::Backward, Relation::AtMost, matrix, automaton),
    )
}
