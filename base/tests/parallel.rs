//! When jobs get threads, and how they share the cores.

use std::sync::Barrier;
use std::thread;

use simatrix_base::parallel::{both, cores, each, halves, on};

#[test]
fn the_cores_are_given_back_after_the_work() {
    assert_eq!(on(7, || (on(3, cores), cores())), (3, 7));
}

#[test]
fn the_second_job_gets_a_thread_only_if_it_is_large_and_there_is_a_core() {
    let uses_a_thread = |cores, size| {
        let thread = || thread::current().id();
        let (first, second) = on(cores, || both(size, thread, thread));
        first != second
    };
    assert!(uses_a_thread(2, 4000));
    assert!(!uses_a_thread(2, 3999));
    assert!(!uses_a_thread(1, 4000));
}

#[test]
fn two_jobs_share_the_cores() {
    let both_have_looked = Barrier::new(2);
    let look = || {
        let cores = cores();
        both_have_looked.wait();
        cores
    };
    assert_eq!(on(5, || both(4000, look, look)), (3, 2));
}

#[test]
fn the_job_that_ends_first_leaves_its_cores_to_the_other() {
    let wait_for_more_cores = || {
        while cores() <= 3 {
            thread::yield_now();
        }
        cores()
    };
    assert_eq!(on(5, || both(4000, wait_for_more_cores, || ())), (5, ()));
    assert_eq!(on(5, || both(4000, || (), wait_for_more_cores)), ((), 5));
}

#[test]
fn two_halves_have_every_index_once() {
    assert_eq!(halves(4000, 7, |indices| indices), (0..3, 3..7));
}

#[test]
fn results_come_in_the_order_of_their_items() {
    let items = Vec::from_iter(100..200);
    for jobs in [0, 1, 3] {
        let results = each(&items, jobs, |index, item| (index, *item));
        assert_eq!(results, Vec::from_iter(items.iter().copied().enumerate()));
    }
}

#[test]
fn jobs_run_at_once_and_share_the_cores() {
    let all_started = Barrier::new(3);
    let work = |_, (): &()| {
        all_started.wait();
        cores()
    };
    assert_eq!(on(7, || each(&[(); 3], 9, work)), [2; 3]);
    assert_eq!(on(2, || each(&[(); 3], 3, work)), [1; 3]);
}
