//! For each state, a lowest tree that it accepts and a shortest way to it from an initial state.

use super::{Automaton, Forest, HOLE, Lasso, Node, Occurrence, Rule, State};
use simatrix_backends::{Budget, Stop};

/// How a state is reached from the root.
#[derive(Debug, Clone, Copy)]
enum Access {
    Initial,
    Below(Occurrence),
}

/// The witnesses that states are productive and reachable.
pub(crate) struct Smallest<'a> {
    automaton: &'a Automaton,
    /// The top rule of each productive state's lowest tree.
    top: Vec<Option<&'a Rule>>,
    /// Only by rules whose children are all productive.
    access: Vec<Option<Access>>,
}

impl<'a> Smallest<'a> {
    pub(crate) fn of(automaton: &'a Automaton) -> Self {
        Budget::without_limits(|budget| Self::within(automaton, budget))
    }

    pub(crate) fn within(automaton: &'a Automaton, budget: &Budget) -> Result<Self, Stop> {
        automaton.index_children(budget)?;
        let rules = automaton.rules();
        let mut top = vec![None; automaton.state_count()];
        let mut missing: Vec<_> = rules.iter().map(|rule| rule.children.len() as u32).collect();
        let mut queue = Vec::new();
        let mut reach = |rule: &'a Rule, queue: &mut Vec<State>| {
            if top[rule.state.index()].is_none() {
                top[rule.state.index()] = Some(rule);
                queue.push(rule.state);
            }
        };
        rules
            .iter()
            .filter(|rule| rule.children.is_empty())
            .for_each(|rule| reach(rule, &mut queue));
        let mut next = 0;
        while let Some(state) = queue.get(next) {
            budget.look(next)?;
            next += 1;
            for place in automaton.occurrences(*state) {
                missing[place.rule as usize] -= 1;
                if missing[place.rule as usize] == 0 {
                    reach(&rules[place.rule as usize], &mut queue);
                }
            }
        }

        let mut access = vec![None; automaton.state_count()];
        let mut queue: Vec<_> = automaton
            .initial()
            .iter()
            .map(|entry| entry.0)
            .filter(|state| top[state.index()].is_some())
            .collect();
        queue.iter().for_each(|state| access[state.index()] = Some(Access::Initial));
        let mut next = 0;
        while let Some(state) = queue.get(next) {
            budget.look(next)?;
            next += 1;
            for rule in automaton.rule_range(*state).filter(|rule| missing[*rule] == 0) {
                for (child, position) in rules[rule].children.iter().zip(0..) {
                    access[child.index()].get_or_insert_with(|| {
                        queue.push(*child);
                        Access::Below(Occurrence {
                            symbol: rules[rule].symbol,
                            position,
                            rule: rule as u32,
                        })
                    });
                }
            }
        }
        Ok(Self { automaton, top, access })
    }

    /// Whether the state accepts some tree.
    pub(crate) fn is_productive(&self, state: State) -> bool {
        self.top[state.index()].is_some()
    }

    /// Whether the state is on some accepting run.
    pub(crate) fn is_useful(&self, state: State) -> bool {
        self.access[state.index()].is_some()
    }

    /// The lowest tree that `state` accepts, if there is one.
    pub(crate) fn tree(&self, state: State, forest: &mut Forest) -> Option<u32> {
        let (mut built, mut stack) = (rustc_hash::FxHashMap::default(), vec![state]);
        while let Some(&current) = stack.last() {
            let rule = self.top[current.index()]?;
            match rule.children.iter().find(|child| !built.contains_key(*child)) {
                Some(child) => stack.push(*child),
                None => {
                    let children: Vec<_> = rule.children.iter().map(|child| built[child]).collect();
                    built.insert(current, forest.add(rule.symbol, &children));
                    stack.pop();
                }
            }
        }
        built.get(&state).copied()
    }

    /// `rule` over the lowest trees of its children.
    pub(crate) fn over(&self, rule: &Rule, forest: &mut Forest) -> Option<u32> {
        let children = rule.children.iter().map(|child| self.tree(*child, forest));
        let children: Vec<_> = children.collect::<Option<_>>()?;
        Some(forest.add(rule.symbol, &children))
    }

    /// The place through which a useful state is reached, unless it is initial.
    pub(crate) fn access(&self, state: State) -> Option<Occurrence> {
        match self.access[state.index()]? {
            Access::Below(place) => Some(place),
            Access::Initial => None,
        }
    }

    /// The rule of `place` over the lowest trees of its children, with a hole at that place.
    pub(crate) fn step(&self, place: Occurrence, forest: &mut Forest) -> Option<Node> {
        let rule = &self.automaton.rules()[place.rule as usize];
        let child = |(child, position): (&State, u32)| {
            if position == place.position { Some(HOLE) } else { self.tree(*child, forest) }
        };
        let children = rule.children.iter().zip(0..).map(child).collect::<Option<_>>()?;
        Some(Node { symbol: rule.symbol, children })
    }

    /// Few steps from the root down to a useful state.
    pub(crate) fn steps_to(&self, mut state: State, forest: &mut Forest) -> Option<Vec<Node>> {
        let mut steps = Vec::new();
        while let Access::Below(place) = self.access[state.index()]? {
            steps.push(self.step(place, forest)?);
            state = self.automaton.rules()[place.rule as usize].state;
        }
        steps.reverse();
        Some(steps)
    }

    /// A small accepted tree that has `tree`, which `state` accepts, as a subtree.
    pub(crate) fn around(&self, state: State, tree: u32, forest: &mut Forest) -> Option<u32> {
        let steps = self.steps_to(state, forest)?;
        Some(
            steps
                .iter()
                .rev()
                .fold(tree, |tree, step| forest.add(step.symbol, &step.around(tree).children)),
        )
    }

    /// The lasso of a `cycle` around a `suffix`, under few steps from the root to the state `top`.
    pub(crate) fn lasso(
        &self,
        top: State,
        (cycle, suffix): (&[Node], u32),
        forest: &mut Forest,
    ) -> Option<Lasso> {
        let prefix = self.steps_to(top, forest)?;
        Some(Lasso::new([&prefix, cycle], suffix, |tree| forest.node(tree)))
    }
}
