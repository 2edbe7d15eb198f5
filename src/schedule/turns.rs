//! Who gets the cores next.
//!
//! Time has a price for each job, and the cores go to the jobs that will have spent least after one more turn.
//! In the long run all spend alike, so a job's share of the time is inversely proportional to its price.
//!
//! | urgency | price |
//! |---|---|
//! | `Awaited` | 0, so it always runs |
//! | `Promising` | 1/64, for a limited time |
//! | `Checking` | 1/8 |
//! | the *leaders*: the first two that are `Soon` | 1 |
//! | `Favoured` | such that all of them together get half of a leader's share |
//! | the *others*: `Patient`, or `Soon` after the leaders | such that all together get a quarter of it |
//!
//! So two leaders get four ninths of the time each, and the others share the last ninth. The k-th of the others
//! gets a part that is proportional to 1/k. The likeliest jobs are thus hardly slowed, and none is starved.
//!
//! A job that checks a proof, or that is promising, can use every core. So no ordinary job runs beside it.

use std::time::Duration;

use simatrix_backends::Urgency;

/// How long the cores stay with the same jobs.
pub(super) const TURN: Duration = Duration::from_millis(5);
/// The most jobs that are leaders at a time.
const LEADERS: usize = 2;
const LEADER_PRICE: f64 = 1.0;
/// The price for the others, and for the favoured jobs, if each group were a single job.
const OTHERS_PRICE: f64 = 4.0;
const FAVOURED_PRICE: f64 = OTHERS_PRICE / 2.0;
/// A proof is nearly always right, so its check is cheap. It is not free, since it may be too long to wait for.
const CHECKING_PRICE: f64 = 0.125;
/// A promise runs out by itself, so it can be cheaper still. Each turn of another job costs it its caches.
const PROMISING_PRICE: f64 = 1.0 / 64.0;
/// A job counts as promising for at most so many times as long as it took to get there. So a promise that is
/// not kept delays the others only by a small multiple of what that job had cost anyway.
const LONGEST_PROMISE: u32 = 4;

/// The time that one job has had at each urgency. The accounts are separate, so that a job whose urgency
/// changes does not pay the new price for its past.
#[derive(Default)]
pub(super) struct TimeUsed {
    by_urgency: [Duration; 6],
    /// All the time that it had before it was first promising.
    before_promise: Duration,
}

impl TimeUsed {
    pub(super) fn at(&self, urgency: Urgency) -> Duration {
        self.by_urgency[Self::account(urgency)]
    }

    pub(super) fn add(&mut self, urgency: Urgency, time: Duration) {
        self.by_urgency[Self::account(urgency)] += time;
        if self.at(Urgency::Promising).is_zero() {
            self.before_promise += time;
        }
    }

    /// The urgency with which a job bids if it has `asked` for this one.
    pub(super) fn granted(&self, asked: Urgency) -> Urgency {
        let is_overdue = self.at(Urgency::Promising) > LONGEST_PROMISE * self.before_promise;
        if asked == Urgency::Promising && is_overdue { Urgency::Soon } else { asked }
    }

    fn account(urgency: Urgency) -> usize {
        match urgency {
            Urgency::Awaited => 0,
            Urgency::Checking => 1,
            Urgency::Promising => 2,
            Urgency::Soon => 3,
            Urgency::Favoured => 4,
            Urgency::Patient => 5,
        }
    }
}

/// A job that wants a core.
pub(super) struct Bid {
    pub job: usize,
    pub urgency: Urgency,
    /// The time that it has had at this urgency.
    pub used: Duration,
}

impl Bid {
    /// Whether, once it is chosen, a `dearer` job may run beside it.
    fn leaves_a_core_to(&self, dearer: &Self) -> bool {
        match self.urgency {
            Urgency::Checking => false,
            // Two such jobs get further side by side than in turns, since not all their work can be shared.
            Urgency::Promising => matches!(dearer.urgency, Urgency::Promising | Urgency::Checking),
            Urgency::Awaited | Urgency::Soon | Urgency::Favoured | Urgency::Patient => true,
        }
    }
}

/// The jobs that run next, the cheapest first. The `bids` are in the order of their promise, which also
/// breaks ties.
pub(super) fn next_turn(bids: &[Bid], cores: usize) -> Vec<usize> {
    let mut by_cost: Vec<(&Bid, Duration)> = bids
        .iter()
        .zip(prices(bids))
        .map(|(bid, price)| (bid, (bid.used + TURN).mul_f64(price)))
        .collect();
    by_cost.sort_by_key(|(_, cost)| *cost);

    let mut chosen: Vec<&Bid> = Vec::new();
    for (bid, _) in by_cost.into_iter().take(cores) {
        if !chosen.iter().all(|cheaper| cheaper.leaves_a_core_to(bid)) {
            break;
        }
        chosen.push(bid);
    }
    chosen.into_iter().map(|bid| bid.job).collect()
}

/// The price of time for each of the `bids`.
fn prices(bids: &[Bid]) -> Vec<f64> {
    let count = |urgency| bids.iter().filter(|bid| bid.urgency == urgency).count();
    let favoured_count = count(Urgency::Favoured);
    let others_count = count(Urgency::Patient) + count(Urgency::Soon).saturating_sub(LEADERS);
    // Dividing the shares 1, 1/2, 1/3, … of the others by this makes them add up to 1.
    let harmonic_sum: f64 = (1..=others_count).map(|rank| 1.0 / rank as f64).sum();

    let mut leaders_seen = 0;
    let mut others_seen = 0_u32;
    let mut prices = Vec::with_capacity(bids.len());
    for bid in bids {
        let price = match bid.urgency {
            Urgency::Awaited => 0.0,
            Urgency::Promising => PROMISING_PRICE,
            Urgency::Checking => CHECKING_PRICE,
            Urgency::Favoured => FAVOURED_PRICE * favoured_count as f64,
            Urgency::Soon if leaders_seen < LEADERS => {
                leaders_seen += 1;
                LEADER_PRICE
            }
            Urgency::Soon | Urgency::Patient => {
                others_seen += 1;
                OTHERS_PRICE * f64::from(others_seen) * harmonic_sum
            }
        };
        prices.push(price);
    }
    prices
}

#[cfg(test)]
mod tests {
    use Urgency::{Awaited, Checking, Favoured, Patient, Promising, Soon};

    use super::*;

    fn bids(urgencies: &[Urgency]) -> Vec<Bid> {
        let bid = |(job, urgency): (usize, &Urgency)| Bid { job, urgency: *urgency, used: TURN };
        urgencies.iter().enumerate().map(bid).collect()
    }

    fn turn_on_two_cores(urgencies: &[Urgency]) -> Vec<usize> {
        next_turn(&bids(urgencies), 2)
    }

    /// How many of so many `turns` on one core each job gets.
    fn shares(urgencies: &[Urgency], turns: usize) -> Vec<usize> {
        let mut bids = bids(urgencies);
        let mut shares = vec![0; bids.len()];
        for bid in &mut bids {
            bid.used = Duration::ZERO;
        }
        for _ in 0..turns {
            for job in next_turn(&bids, 1) {
                bids[job].used += TURN;
                shares[job] += 1;
            }
        }
        shares
    }

    #[test]
    fn the_cores_go_to_the_most_urgent_and_a_check_gets_them_all() {
        assert_eq!(turn_on_two_cores(&[Patient, Soon, Soon, Soon]), [1, 2]);
        assert_eq!(turn_on_two_cores(&[Soon, Soon, Awaited]), [2, 0]);
        assert_eq!(turn_on_two_cores(&[Soon, Soon, Checking]), [2]);
    }

    #[test]
    fn no_ordinary_job_runs_beside_a_promising_one() {
        assert_eq!(turn_on_two_cores(&[Soon, Promising, Patient]), [1]);
        assert_eq!(turn_on_two_cores(&[Soon, Promising, Promising]), [1, 2]);
        assert_eq!(turn_on_two_cores(&[Checking, Promising, Soon]), [1, 0]);
    }

    #[test]
    fn a_promise_that_is_not_kept_runs_out_for_good() {
        let mut used = TimeUsed::default();
        used.add(Soon, TURN);
        used.add(Promising, LONGEST_PROMISE * TURN);
        assert_eq!(used.granted(Promising), Promising);
        used.add(Promising, TURN);
        used.add(Soon, 100 * TURN);
        assert_eq!(used.granted(Promising), Soon);
        assert_eq!(used.granted(Checking), Checking);
    }

    #[test]
    fn two_leaders_get_four_ninths_each_and_the_others_share_the_rest_by_rank() {
        assert_eq!(shares(&[Soon, Soon, Soon, Patient], 270), [120, 120, 20, 10]);
    }

    #[test]
    fn the_favoured_together_get_twice_as_much_as_the_others() {
        assert_eq!(shares(&[Favoured, Favoured, Patient, Patient], 90), [30, 30, 20, 10]);
    }
}
