//! Covering a pair of plus-times vectors by a combination of other pairs.
//!
//! The *share* of (u, v) that pairs cover is the greatest s with s·u ≤ Σ λ·u_i and Σ λ·v_i ≤ v.  A small
//! program over the nearest pairs is solved in floats, and its prices say which others are worth adding.

use simatrix_backends::exact::{self, Fact};
use simatrix_backends::{Budget, Stop};
use simatrix_formats::{Claim, Column, LinearProgram, Rational};

use super::tableau::{Optimum, maximise};
use crate::automaton::{Floats, State, entry};

/// A program gets at most so many new cells, and so many new pairs, in each of at most so many rounds.
const CELLS: usize = 12_000;
const MOST_COLUMNS: usize = 12;
const ROUNDS: usize = 12;
/// A pair that would gain less than this is not added.
const NOISE: f64 = 1e-10;
/// Products and quotients of two floats within this range cannot overflow.
const RANGE: std::ops::Range<f64> = 1e-150..1e150;
/// A share that is within this of 1 may be exactly 1.
pub(super) const NEARLY_ALL: f64 = 1.0 - 1e-9;

/// A left and a right vector, in floats.
pub(crate) type FloatPair = [Floats; 2];
pub(super) type ExactPair<'a> = [&'a [(State, Rational)]; 2];

/// The pair in floats, if they can hold it.
pub(super) fn floats(pair: ExactPair<'_>) -> Option<FloatPair> {
    let [left, right] = pair.map(|vector| {
        let entries = vector.iter().map(|(state, weight)| (*state, weight.to_f64()));
        entries.map(|entry| RANGE.contains(&entry.1).then_some(entry)).collect::<Option<_>>()
    });
    Some([left?, right?])
}

/// Pairs with their λ, and the share that they cover.
#[derive(Default)]
pub(crate) struct Combination {
    pub share: f64,
    pub weights: Vec<(u32, f64)>,
}

/// A pair that may help to cover another.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    /// How much it promises.
    merit: f64,
    /// The greatest multiple of it that fits.
    multiple: f64,
    index: u32,
    pair: &'a FloatPair,
}

/// Takes the `count` that promise most.
fn take_best<'a>(all: &mut Vec<Candidate<'a>>, count: usize) -> Vec<Candidate<'a>> {
    let first = all.len().saturating_sub(count);
    if first > 0 {
        all.select_nth_unstable_by(first, |a, b| a.merit.total_cmp(&b.merit));
    }
    all.split_off(first)
}

/// The pair that is to be covered.
pub(crate) struct Target {
    /// For each side and state: the row, and the reciprocal of the entry, which is 0 if it has none.
    rows: [Vec<(usize, f64)>; 2],
    pair: FloatPair,
}

impl Target {
    pub(crate) fn new(states: [usize; 2]) -> Self {
        Self { rows: states.map(|count| vec![(0, 0.0); count]), pair: FloatPair::default() }
    }

    pub(crate) fn set(&mut self, pair: &FloatPair) {
        let mut row = 0;
        for ((rows, old), new) in self.rows.iter_mut().zip(&mut self.pair).zip(pair) {
            old.iter().for_each(|(state, _)| rows[state.index()].1 = 0.0);
            for (state, weight) in new {
                rows[state.index()] = (row, 1.0 / weight);
                row += 1;
            }
            old.clone_from(new);
        }
    }

    /// The share that a multiple of `pair` covers, and that multiple. It is `None` if the pair can
    /// be of no help, or if the share is below `floor`.
    #[inline]
    pub(crate) fn single(&self, [left, right]: &FloatPair, floor: f64) -> Option<(f64, f64)> {
        let mut most = 0.0_f64;
        for (state, weight) in right {
            let reciprocal = self.rows[1][state.index()].1;
            if reciprocal == 0.0 {
                return None;
            }
            most = most.max(weight * reciprocal);
        }
        let (mut least, mut met) = (f64::INFINITY, 0);
        for (state, weight) in left {
            let ratio = weight * self.rows[0][state.index()].1;
            if ratio > 0.0 {
                (least, met) = (least.min(ratio), met + 1);
                if least < floor * most {
                    return None;
                }
            }
        }
        let share = if met == self.pair[0].len() { least / most } else { 0.0 };
        (met > 0 && share >= floor).then_some((share, 1.0 / most))
    }

    /// The entries of a candidate's column, by row. Those of the left are negative.
    fn column<'a>(&'a self, own: &'a Candidate<'_>) -> impl Iterator<Item = (usize, f64)> {
        [(0, -own.multiple), (1, own.multiple)].into_iter().flat_map(move |(side, by)| {
            own.pair[side].iter().map(move |(state, weight)| {
                let (row, reciprocal) = self.rows[side][state.index()];
                (row, by * weight * reciprocal)
            })
        })
    }

    /// The best combination of the `nearest` pairs, and the prices of its rows.
    fn combine(&self, nearest: &[Candidate<'_>], enough: f64) -> (Combination, Vec<f64>) {
        let (lefts, width) = (self.pair[0].len(), nearest.len() + 1);
        let mut rows = vec![vec![0.0; width + 1]; lefts + self.pair[1].len()];
        for (index, row) in rows.iter_mut().enumerate() {
            // Bounds that differ a little keep the first pivots from cycling.
            let jitter = 1e-14 * (1 + index) as f64;
            (row[0], row[width]) = if index < lefts { (1.0, jitter) } else { (0.0, 1.0 + jitter) };
        }
        for (own, column) in nearest.iter().zip(1..) {
            self.column(own)
                .filter(|cell| cell.1 != 0.0)
                .for_each(|(row, cell)| rows[row][column] += cell);
        }
        let Optimum { values, prices } = maximise(&[1.0], rows.clone(), enough);
        let level =
            |row: &Vec<f64>| (1..width).map(|column| row[column] * values[column]).sum::<f64>();
        let least = rows[..lefts].iter().map(|row| -level(row)).fold(f64::INFINITY, f64::min);
        let most = rows[lefts..].iter().map(level).fold(f64::MIN_POSITIVE, f64::max);
        let used = nearest.iter().zip(&values[1..]).filter(|(_, value)| **value > 0.0);
        let weights = used.map(|(own, value)| (own.index, value * own.multiple / most)).collect();
        (Combination { share: least / most, weights }, prices)
    }

    /// A combination of `candidates` that covers `enough`, or else the best that is found.
    pub(crate) fn cover<'a>(
        &self,
        candidates: impl Iterator<Item = (u32, &'a FloatPair)>,
        enough: f64,
    ) -> Combination {
        let room = (CELLS / (self.pair[0].len() + self.pair[1].len())).clamp(2, MOST_COLUMNS);
        let mut others = Vec::new();
        for (index, pair) in candidates {
            let Some((share, multiple)) = self.single(pair, 0.0) else { continue };
            if share >= enough {
                return Combination { share, weights: vec![(index, multiple)] };
            }
            others.push(Candidate { merit: share, multiple, index, pair });
        }
        let (mut nearest, mut best) = (take_best(&mut others, room), Combination::default());
        for _ in 0..ROUNDS {
            let prices;
            (best, prices) = self.combine(&nearest, enough);
            if best.share >= enough {
                break;
            }
            let gain = |own: &Candidate<'_>| {
                -self
                    .column(own)
                    .filter(|cell| cell.1 != 0.0)
                    .map(|(row, cell)| cell * prices[row])
                    .sum::<f64>()
            };
            others.iter_mut().for_each(|own| own.merit = gain(own));
            if !others.iter().any(|own| own.merit > NOISE) {
                break;
            }
            let more = take_best(&mut others, room);
            others.extend(nearest.extract_if(.., |own| gain(own) < -NOISE));
            nearest.extend(more);
        }
        best
    }
}

impl Combination {
    /// The sum of `points` that comes closest to `target`, in coordinates of any sign. Its share is
    /// the part of the target's length that it makes up without passing it anywhere.
    pub(super) fn of_signed(target: &[f64], points: &[(u32, &[f64])]) -> Self {
        let length = |point: &[f64]| point.iter().map(|x| x.abs()).sum::<f64>();
        let (whole, lengths): (_, Vec<_>) =
            (length(target), points.iter().map(|point| length(point.1)).collect());
        if !lengths.iter().chain([&whole]).all(|length| RANGE.contains(length)) {
            return Self::default();
        }
        let row = |(at, x): (usize, &f64)| {
            let cells = points
                .iter()
                .zip(&lengths)
                .map(|(point, length)| x.signum() * point.1[at] / length);
            [0.0].into_iter().chain(cells).chain([x.abs() / whole]).collect::<Vec<_>>()
        };
        let mut rows: Vec<_> = target.iter().enumerate().map(row).collect();
        let sums =
            (1..=points.len()).map(|column| -rows.iter().map(|row| row[column]).sum::<f64>());
        rows.push([1.0].into_iter().chain(sums).chain([0.0]).collect());
        let values = maximise(&[1.0], rows, f64::INFINITY).values;
        let used = points.iter().zip(&lengths).zip(&values[1..]).filter(|(_, value)| **value > 0.0);
        Self {
            share: values[0],
            weights: used
                .map(|((point, length), value)| (point.0, value * whole / length))
                .collect(),
        }
    }

    /// Exact weights for its pairs with which they cover `target`, if there are any.
    pub(super) fn exactly<'a>(
        &self,
        [left, right]: ExactPair<'_>,
        pair: impl Fn(u32) -> ExactPair<'a>,
        budget: &Budget,
    ) -> Result<Option<Vec<(u32, Rational)>>, Stop> {
        if self.share < NEARLY_ALL {
            return Ok(None);
        }
        let mut program = LinearProgram::new(self.weights.len(), 0);
        let row = |side: usize, state: State| {
            let columns = self.weights.iter().zip((0..).map(Column));
            let pair = &pair;
            columns.filter_map(move |((index, _), column)| {
                Some((column, entry(pair(*index)[side], state)?))
            })
        };
        for (state, weight) in left {
            program.push(row(0, *state).map(|(column, own)| (column, -own)), -weight);
        }
        for (state, weight) in right {
            program.push(row(1, *state).map(|(column, own)| (column, own.clone())), weight.clone());
        }
        // This leaves both sides some slack, if there is any to share.
        let middle = |(_, weight): &(u32, f64)| Rational::from_f64(weight / self.share.sqrt());
        let Some(point) = self.weights.iter().map(middle).collect() else { return Ok(None) };
        let Fact::Feasible(weights) =
            exact::settle(&program, &Claim::Point(point, None), budget)?.0
        else {
            return Ok(None);
        };
        let weights = self.weights.iter().zip(weights).filter(|(_, weight)| !weight.is_zero());
        Ok(Some(weights.map(|((index, _), weight)| (*index, weight)).collect()))
    }
}
