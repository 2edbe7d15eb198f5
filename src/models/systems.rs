//! Concurrent programs as transition systems, each with its specification. Their inner steps are silent.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{afford, finish, require};
use crate::automaton::{Automaton, Builder, Shape, State};
use crate::error::Result;
use crate::semiring::Semiring;

/// The steps of a state, each with its letter unless it is silent.
type Steps<S> = Vec<(Option<String>, S)>;

fn system<S: Clone + Eq + Hash>(start: S, steps: impl Fn(&S, &mut Steps<S>)) -> Result<Automaton> {
    let mut builder = Builder::new(Semiring::Boolean, Shape::Word);
    let (mut numbers, mut states, mut count) = (FxHashMap::default(), vec![start.clone()], 0_u32);
    numbers.insert(start, builder.state("0"));
    builder.initial(State(0), builder.one());
    let (mut next, mut own) = (0, Vec::new());
    while let Some(state) = states.get(next) {
        steps(state, &mut own);
        builder.end(State::at(next), builder.one());
        for (letter, successor) in own.drain(..) {
            let to = *numbers.entry(successor).or_insert_with_key(|new| {
                states.push(new.clone());
                builder.state(&(states.len() - 1).to_string())
            });
            match letter {
                Some(letter) => builder.rule(State::at(next), &letter, &[to], builder.one()),
                None => builder.silent(State::at(next), to, builder.one()),
            }
            count += 1;
        }
        afford(count.into())?;
        next += 1;
    }
    Ok(finish(builder)?.settled()?)
}

/// Milner's scheduler for so many `tasks`, of which only the starts are seen, and the cycle that it is equivalent to.
pub fn scheduler(tasks: u32) -> Result<(Automaton, Automaton)> {
    require(tasks > 0, "the scheduler needs at least one task")?;
    afford(f64::from(tasks).powi(2) * f64::from(tasks).exp2() * 0.75)?;
    let start = |task: u32| Some(format!("start({task})"));
    // Half-turns of the token: in an even one its holder starts, and in an odd one it is handed on.
    let ring = system((0, 0_u32), |&(turn, running), steps| {
        let (next, task) = ((turn + 1) % (2 * tasks), turn.div_ceil(2) % tasks);
        if turn % 2 == 0 {
            steps.push((start(task), (next, running | 1 << task)));
        } else if running & 1 << task == 0 {
            steps.push((None, (next, running)));
        }
        let ending = (0..tasks).map(|task| 1 << task).filter(|bit| running & bit != 0);
        steps.extend(ending.map(|bit| (None, (turn, running & !bit))));
    });
    Ok((ring?, system(0, |task, steps| steps.push((start(*task), (task + 1) % tasks)))?))
}

/// Where a thread is in a call of the stack. A list is the stack as the thread last saw it.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Call {
    None,
    Starting { is_push: bool },
    Preparing { is_push: bool, seen: Vec<u8> },
    Swapping { is_push: bool, seen: Vec<u8> },
    Returning(String),
}

/// What a push of `value`, or a pop, makes of `stack`, and what it returns.
fn effect(stack: &[u8], is_push: bool, value: u8) -> (Vec<u8>, Call) {
    let mut stack = stack.to_vec();
    stack.extend(is_push.then_some(value));
    let result = if is_push {
        "ok".to_owned()
    } else {
        stack.pop().map_or("empty".to_owned(), |top| top.to_string())
    };
    (stack, Call::Returning(result))
}

/// Treiber's lock-free stack for so many `threads` that each make so many `calls`, and a stack whose calls take effect
/// at one instant. The first is included in the second, which is what linearisable means, unless it `is_broken`:
/// then a pop swaps without comparing.
pub fn treiber(threads: u8, calls: u8, is_broken: bool) -> Result<(Automaton, Automaton)> {
    require(threads > 0 && calls > 0, "the stack needs at least one thread and one call")?;
    afford((2.0 * f64::from(threads)).powi(i32::from(threads) * i32::from(calls)) * 10.0)?;
    let side = |is_atomic: bool| {
        system((Vec::new(), vec![(0, Call::None); threads.into()]), |(stack, all), steps| {
            for (thread, (done, call)) in (0..).zip(all) {
                let value = thread * calls + done;
                let mut go = |letter: Option<String>, (stack, call): (Vec<u8>, Call)| {
                    let mut all = all.clone();
                    all[usize::from(thread)] = (done + u8::from(call == Call::None), call);
                    steps.push((letter, (stack, all)));
                };
                let only = |call| (stack.clone(), call);
                match call.clone() {
                    Call::None if *done == calls => {}
                    Call::None => {
                        go(
                            Some(format!("push({thread}, {value})")),
                            only(Call::Starting { is_push: true }),
                        );
                        go(Some(format!("pop({thread})")), only(Call::Starting { is_push: false }));
                    }
                    Call::Starting { is_push } if is_atomic || !is_push && stack.is_empty() => {
                        go(None, effect(stack, is_push, value))
                    }
                    Call::Starting { is_push } => {
                        go(None, only(Call::Preparing { is_push, seen: stack.clone() }))
                    }
                    Call::Preparing { is_push, seen } => {
                        go(None, only(Call::Swapping { is_push, seen }))
                    }
                    Call::Swapping { is_push, seen } if seen == *stack || is_broken && !is_push => {
                        go(None, effect(&seen, is_push, value))
                    }
                    Call::Swapping { is_push, .. } => go(None, only(Call::Starting { is_push })),
                    Call::Returning(result) => {
                        go(Some(format!("return({thread}, {result})")), only(Call::None))
                    }
                }
            }
        })
    };
    Ok((side(false)?, side(true)?))
}

/// Peterson's filter lock for so many `threads`, and mutual exclusion. They are equivalent, unless the lock
/// `is_broken`: then it has one level too few.
pub fn filter_lock(threads: u8, is_broken: bool) -> Result<(Automaton, Automaton)> {
    require(threads > 1, "the lock needs at least two threads")?;
    afford((4.5 * f64::from(threads)).powi(threads.into()) * 3.0)?;
    let (levels, letter) = (threads - 1 - u8::from(is_broken), |verb: &str, thread: u8| {
        Some(format!("{verb}({thread})"))
    });
    // A thread's counter is the thread that it looks at while it waits, or one of these.
    let [passed, arrived, inside] = [1, 2, 3].map(|more| threads + more);
    let start = (vec![0; threads.into()], vec![(0_u8, passed); threads.into()]);
    let lock = system(start, |(latest, all), steps| {
        for (thread, &(level, counter)) in (0..).zip(all) {
            let mut latest = latest.clone();
            let (said, own) = if counter == inside {
                (letter("leave", thread), (0, passed))
            } else if counter == passed {
                if level == levels {
                    (letter("enter", thread), (level, inside))
                } else {
                    (None, (level + 1, arrived))
                }
            } else if counter == arrived {
                latest[usize::from(level)] = thread;
                (None, (level, 0))
            } else if counter == threads || latest[usize::from(level)] != thread {
                (None, (level, passed))
            } else {
                let is_in_the_way = counter != thread && all[usize::from(counter)].0 >= level;
                (None, (level, if is_in_the_way { 0 } else { counter + 1 }))
            };
            let mut all = all.clone();
            all[usize::from(thread)] = own;
            steps.push((said, (latest, all)));
        }
    });
    let exclusion = system(None, |holder, steps| match *holder {
        Some(thread) => steps.push((letter("leave", thread), None)),
        None => steps.extend((0..threads).map(|thread| (letter("enter", thread), Some(thread)))),
    });
    Ok((lock?, exclusion?))
}
