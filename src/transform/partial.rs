//! Partial execution (Urabe and Hasuo).
//!
//! FPE replaces each state of a set P by its one-step behaviours `symbol(children)`. Let g be one
//! step on P and the identity elsewhere: the result is the automaton for which g is an `equal`
//! link. Each child of a rule goes through g by itself, so children may be partly in P. BPE is
//! the same on the reversed automaton, which only words have.

use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};

use super::{expand, expansion_bytes, reverse_chain};
use crate::automaton::{Automaton, Interner, Names, State, Symbol};
use crate::evidence::{Direction, Link, Matrix, Relation};

/// Names would double with each round. Past this length they are numbered instead.
const LONGEST_NAME: usize = 80;

/// The two kinds of partial execution.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Execution {
    Forward,
    Backward,
}

/// Which states are executed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Schedule<'a> {
    All,
    /// The paper's choice: those d steps from the end (for BPE: from the start), where a final
    /// weight is a step.
    Steps(usize),
    /// One flag a state.
    Chosen(&'a [bool]),
}

impl Schedule<'_> {
    /// The states of the round `d`, counted from 1.
    pub(crate) fn of_round(d: usize, by_distance: bool) -> Self {
        if by_distance { Self::Steps(d) } else { Self::All }
    }

    fn states(self, automaton: &Automaton) -> Vec<bool> {
        let steps = match self {
            Self::All => return vec![true; automaton.state_count()],
            Self::Chosen(flags) => return flags.to_vec(),
            Self::Steps(steps) => steps,
        };
        let level = |leads: &dyn Fn(&[State]) -> bool| -> Vec<bool> {
            automaton
                .states()
                .map(|state| automaton.rules_of(state).iter().any(|rule| leads(&rule.children)))
                .collect()
        };
        (1..steps).fold(level(&<[State]>::is_empty), |nearer, _| {
            level(&|children| children.iter().any(|child| nearer[child.index()]))
        })
    }
}

impl Execution {
    /// The kinds that help a simulation in `direction`, on its left and on its right.
    pub(crate) fn for_sides(direction: Direction) -> (Self, Self) {
        match direction {
            Direction::Forward => (Self::Forward, Self::Backward),
            Direction::Backward => (Self::Backward, Self::Forward),
        }
    }

    /// The link to the executed automaton. There is none if no state is chosen, or for BPE of trees.
    pub(crate) fn apply(
        self,
        automaton: &Automaton,
        schedule: Schedule<'_>,
        budget: &Budget,
    ) -> Result<Option<Link>, Stop> {
        match self {
            Self::Forward => execute(automaton, self, schedule, budget),
            Self::Backward if automaton.is_tree() => Ok(None),
            Self::Backward => Ok(reverse_chain(
                Vec::from_iter(execute(&automaton.reversed(budget)?, self, schedule, budget)?),
                None,
            )
            .pop()),
        }
    }

    /// What to call the state for a behaviour.
    fn name(self, automaton: &Automaton, symbol: Symbol, children: &[State]) -> String {
        let children =
            children.iter().map(|child| automaton.name(*child)).collect::<Vec<_>>().join(";");
        let children = if children.len() > LONGEST_NAME { "…" } else { &children };
        match (self, automaton.alphabet().name(symbol)) {
            (Self::Forward, _) if !automaton.is_tree() && symbol == Symbol::END => {
                "[end]".to_owned()
            }
            (Self::Backward, _) if symbol == Symbol::END => "[start]".to_owned(),
            (Self::Forward, symbol) => format!("{symbol}[{children}]"),
            (Self::Backward, letter) => format!("[{children}]{letter}"),
        }
    }
}

fn execute(
    automaton: &Automaton,
    kind: Execution,
    schedule: Schedule<'_>,
    budget: &Budget,
) -> Result<Option<Link>, Stop> {
    let (semiring, chosen) = (automaton.semiring(), schedule.states(automaton));
    if !chosen.contains(&true) {
        return Ok(None);
    }
    // The states that stay are named first, so that they keep their names.
    let (mut names, one) = (Interner::default(), semiring.one());
    let stay =
        |state: State| (!chosen[state.index()]).then(|| State(names.fresh(&automaton.name(state))));
    let stays = budget.gather(automaton.states().map(stay))?;
    let (mut behaviours, mut moves) = (FxHashMap::default(), Vec::new());
    let row = |state: State| {
        let rules = automaton.rules_of(state).iter();
        if let Some(own) = stays[state.index()] {
            moves.extend(rules.map(|rule| (own, (rule.symbol, &rule.children[..], &rule.weight))));
            return vec![(own, one.clone())];
        }
        let behaviour = rules.map(|rule| {
            let own = behaviours.entry((rule.symbol, &rule.children)).or_insert_with(|| {
                let own = State(names.fresh(&kind.name(automaton, rule.symbol, &rule.children)));
                moves.push((own, (rule.symbol, &rule.children[..], &one)));
                own
            });
            (*own, rule.weight.clone())
        });
        behaviour.collect()
    };
    let matrix =
        Matrix::from_rows(semiring, budget.gather(automaton.states().map(row))?.into_iter());

    budget.afford(expansion_bytes(&matrix, moves.iter().map(|(_, step)| step.1)))?;
    let mut rules = Vec::new();
    for (index, (head, step)) in moves.into_iter().enumerate() {
        budget.tick(index)?;
        expand(semiring, &matrix, head, step, &mut rules);
    }
    let initial = matrix.after(semiring, automaton.initial());
    let over = (semiring, automaton.alphabet().clone());
    let to = Automaton::new_within(over, Names::Listed(names).into(), initial, rules, budget)?;
    Ok(Some(Link::new(Direction::Backward, Relation::Equal, matrix, &to)))
}
