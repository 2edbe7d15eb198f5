//! An order of states that follows the steps between them.

use super::State;

/// The states below `count`, in an order in which a step leads to an earlier state unless it closes
/// a cycle.
pub(crate) fn postorder<I: Iterator<Item = State>>(
    count: usize,
    successors: impl Fn(State) -> I,
) -> Vec<State> {
    let (mut seen, mut order, mut stack) =
        (vec![false; count], Vec::with_capacity(count), Vec::new());
    let mut is_new = |state: &State| !std::mem::replace(&mut seen[state.index()], true);
    for root in (0..count).map(State::at) {
        if is_new(&root) {
            stack.push((root, successors(root)));
        }
        while let Some((state, rest)) = stack.last_mut() {
            match rest.find(&mut is_new) {
                Some(next) => stack.push((next, successors(next))),
                None => {
                    order.push(*state);
                    stack.pop();
                }
            }
        }
    }
    order
}
