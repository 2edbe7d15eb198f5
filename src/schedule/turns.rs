//! Who gets the cores next.
//!
//! Time has a price for each job, and the cores go to those that have spent least, so a job's share
//! goes as one over its price. The first two that end soon get four ninths of the time each. All
//! others share the last ninth, of which the k-th gets a part that goes as 1/k. Favoured ones get twice
//! as much together as all those. So the likeliest are hardly slowed, and none is starved.

use std::time::Duration;

use simatrix_backends::Urgency;

/// How long the cores stay with the same jobs.
pub(super) const TURN: Duration = Duration::from_millis(5);
const LEADERS: usize = 2;
/// The price for all others together, where that for a leader is 1.
const OTHERS: f64 = 4.0;
/// A proof is nearly always right, but its check may be too costly to wait for.
const CHECKING: f64 = 0.125;

/// A job that wants a core.
pub(super) struct Bid {
    pub job: usize,
    pub urgency: Urgency,
    /// The time that it has had at this urgency.
    pub used: Duration,
}

/// The jobs that run next, given their `bids` in the order of their promise.
pub(super) fn next_turn(bids: &[Bid], cores: usize) -> Vec<usize> {
    let count = |urgency| bids.iter().filter(|bid| bid.urgency == urgency).count();
    let others = count(Urgency::Patient) + count(Urgency::Soon).saturating_sub(LEADERS);
    let parts: f64 = (1..=others).map(|rank| 1.0 / rank as f64).sum();
    let (mut leaders, mut rank) = (0, 0.0);
    let mut price = |urgency| match urgency {
        Urgency::Awaited => 0.0,
        Urgency::Checking => CHECKING,
        Urgency::Favoured => OTHERS / 2.0 * count(Urgency::Favoured) as f64,
        Urgency::Soon if leaders < LEADERS => {
            leaders += 1;
            1.0
        }
        Urgency::Soon | Urgency::Patient => {
            rank += 1.0;
            OTHERS * rank * parts
        }
    };
    let mut costs: Vec<_> =
        bids.iter().map(|bid| ((bid.used + TURN).mul_f64(price(bid.urgency)), bid)).collect();
    costs.sort_by_key(|cost| cost.0);
    let mut free = cores;
    let gets_some = |bid: &&Bid| {
        let wanted = if bid.urgency == Urgency::Checking { cores } else { 1 };
        let had = free;
        free = free.saturating_sub(wanted);
        had > 0
    };
    costs.into_iter().map(|cost| cost.1).take_while(gets_some).map(|bid| bid.job).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn turn(urgencies: &[Urgency]) -> Vec<usize> {
        let bid = |(job, urgency): (usize, &Urgency)| Bid { job, urgency: *urgency, used: TURN };
        next_turn(&Vec::from_iter(urgencies.iter().enumerate().map(bid)), 2)
    }

    #[test]
    fn the_cores_go_to_the_most_urgent_and_a_check_gets_them_all() {
        use Urgency::{Awaited, Checking, Patient, Soon};
        assert_eq!(turn(&[Patient, Soon, Soon, Soon]), [1, 2]);
        assert_eq!(turn(&[Soon, Soon, Awaited]), [2, 0]);
        assert_eq!(turn(&[Soon, Soon, Checking]), [2]);
    }
}
