//! A short key for a rule with a hole, however many children the rule has.

use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, Children, Occurrence, State};

/// A rule with no more children than this is its own key.
const NARROW: usize = 3;

pub(super) struct Contexts<'a> {
    automaton: &'a Automaton,
    /// For each child of a wide rule, numbers for the children before it and for those after it.
    siblings: FxHashMap<u32, Vec<[State; 2]>>,
}

impl<'a> Contexts<'a> {
    pub(super) fn of(automaton: &'a Automaton) -> Self {
        let mut lists = FxHashMap::default();
        let mut number_prefixes = |children: &mut dyn Iterator<Item = &State>| {
            let mut list = State(0);
            Vec::from_iter(children.map(|child| {
                let fresh = State::at(lists.len() + 1);
                let longer = *lists.entry((list, *child)).or_insert(fresh);
                std::mem::replace(&mut list, longer)
            }))
        };
        let rules = automaton.rules().iter().zip(0..);
        let siblings =
            rules.filter(|(rule, _)| rule.children.len() > NARROW).map(|(rule, index)| {
                let before = number_prefixes(&mut rule.children.iter());
                let after = number_prefixes(&mut rule.children.iter().rev());
                (index, before.into_iter().zip(after.into_iter().rev()).map(Into::into).collect())
            });
        Self { automaton, siblings: siblings.collect() }
    }

    /// Two places of one symbol and position have one key iff their siblings and `mark` agree.
    pub(super) fn key(&self, place: &Occurrence, mark: State) -> Children {
        let children = &self.automaton.rules()[place.rule as usize].children;
        if children.len() > NARROW {
            let [before, after] = self.siblings[&place.rule][place.position as usize];
            return Children::from_slice(&[before, mark, after]);
        }
        let mut key = children.clone();
        key[place.position as usize] = mark;
        key
    }
}
