//! Covering a pair of plus-times vectors by a combination of other pairs.
//!
//! The *share* of (u, v) that pairs cover is the greatest s with s·u ≤ Σ λ·u_i and Σ λ·v_i ≤ v. A walk
//! asks for it many thousand times, over a few rows, so a dense tableau in floats is solved here:
//! setting up Clp would take longer than all its pivots.

use simatrix_backends::exact::{self, Fact};
use simatrix_backends::{Budget, Stop};
use simatrix_formats::{Claim, Column, LinearProgram, Rational};

use crate::automaton::{Floats, State, entry};

/// A tableau has at most this many cells, and gets the nearest pairs that fit.
const CELLS: usize = 12_000;
const MOST_COLUMNS: usize = 160;
/// Smaller entries of a tableau are taken for rounding noise.
const NOISE: f64 = 1e-11;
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

/// The pair that is to be covered.
pub(crate) struct Target {
    /// For each side and state: the row, and the reciprocal of the entry, which is 0 if it has none.
    rows: [Vec<(usize, f64)>; 2],
    pair: FloatPair,
}

/// Maximises the first variable subject to `rows`, each of which ends in its bound. The variables
/// start at 0, and the search stops at `enough`.
fn simplex(mut rows: Vec<Vec<f64>>, enough: f64) -> Vec<f64> {
    let (height, width) = (rows.len(), rows[0].len() - 1);
    let mut objective = vec![0.0_f64; width + 1];
    objective[0] = -1.0;
    let (mut outside, mut inside): (Vec<_>, Vec<_>) =
        ((0..width).collect(), (width..width + height).collect());
    for _ in 0..4 * (height + width) {
        let steepest = (0..width).min_by(|a, b| objective[*a].total_cmp(&objective[*b]));
        let column =
            steepest.filter(|column| objective[*column] < -NOISE && objective[width] < enough);
        let Some(column) = column else { break };
        let step = |row: &usize| rows[*row][width] / rows[*row][column];
        let blocking = (0..height).filter(|row| rows[*row][column] > NOISE);
        let Some(row) = blocking.min_by(|a, b| step(a).total_cmp(&step(b))) else { break };
        let mut pivot = std::mem::take(&mut rows[row]);
        let scale = 1.0 / std::mem::replace(&mut pivot[column], 1.0);
        pivot.iter_mut().for_each(|cell| *cell *= scale);
        for other in rows.iter_mut().chain([&mut objective]).filter(|other| !other.is_empty()) {
            let multiple = std::mem::take(&mut other[column]);
            if multiple != 0.0 {
                other.iter_mut().zip(&pivot).for_each(|(cell, own)| *cell -= multiple * own);
            }
        }
        rows[row] = pivot;
        std::mem::swap(&mut outside[column], &mut inside[row]);
    }
    let mut values = vec![0.0; width + height];
    inside.iter().zip(&rows).for_each(|(variable, row)| values[*variable] = row[width].max(0.0));
    values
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

    /// The best combination of the `nearest` pairs, each given with its greatest multiple.
    fn combine(&self, nearest: &[(f64, f64, u32, &FloatPair)], enough: f64) -> Combination {
        let (lefts, width) = (self.pair[0].len(), nearest.len() + 1);
        let mut rows = vec![vec![0.0; width + 1]; lefts + self.pair[1].len()];
        for (index, row) in rows.iter_mut().enumerate() {
            // Bounds that differ a little keep the first pivots from cycling.
            let jitter = 1e-14 * (1 + index) as f64;
            (row[0], row[width]) = if index < lefts { (1.0, jitter) } else { (0.0, 1.0 + jitter) };
        }
        for ((_, multiple, _, pair), column) in nearest.iter().zip(1..) {
            for (side, sign) in [(0, -1.0), (1, 1.0)] {
                for (state, weight) in &pair[side] {
                    let (row, reciprocal) = self.rows[side][state.index()];
                    if reciprocal > 0.0 {
                        rows[row][column] += sign * multiple * weight * reciprocal;
                    }
                }
            }
        }
        let values = simplex(rows.clone(), enough);
        let level =
            |row: &Vec<f64>| (1..width).map(|column| row[column] * values[column]).sum::<f64>();
        let least = rows[..lefts].iter().map(|row| -level(row)).fold(f64::INFINITY, f64::min);
        let most = rows[lefts..].iter().map(level).fold(f64::MIN_POSITIVE, f64::max);
        let used = nearest.iter().zip(&values[1..]).filter(|(_, value)| **value > 0.0);
        Combination {
            share: least / most,
            weights: used
                .map(|((_, multiple, pair, _), value)| (*pair, value * multiple / most))
                .collect(),
        }
    }

    /// A combination of `candidates` that covers `enough`, or else the best that is found.
    pub(crate) fn cover<'a>(
        &self,
        candidates: impl Iterator<Item = (u32, &'a FloatPair)>,
        enough: f64,
    ) -> Combination {
        let room = (CELLS / (self.pair[0].len() + self.pair[1].len())).clamp(2, MOST_COLUMNS);
        let (mut nearest, mut floor) = (Vec::new(), 0.0);
        let cut = |nearest: &mut Vec<(f64, f64, u32, &FloatPair)>| {
            nearest.sort_by(|a, b| b.0.total_cmp(&a.0));
            nearest.truncate(room);
        };
        for (index, pair) in candidates {
            let Some((share, multiple)) = self.single(pair, floor) else { continue };
            if share >= enough {
                return Combination { share, weights: vec![(index, multiple)] };
            }
            nearest.push((share, multiple, index, pair));
            if nearest.len() == 2 * room {
                cut(&mut nearest);
                floor = nearest[room - 1].0;
            }
        }
        cut(&mut nearest);
        match nearest[..] {
            [] => Combination::default(),
            [(share, multiple, index, _)] => {
                Combination { share, weights: vec![(index, multiple)] }
            }
            _ => self.combine(&nearest, enough),
        }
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
        let values = simplex(rows, f64::INFINITY);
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
