//! The simplex method on a dense tableau of floats. The searches solve many thousand programs of a few rows each:
//! setting up Clp would take longer than all their pivots.

/// Smaller entries are taken for rounding noise.
const NOISE: f64 = 1e-11;

pub(super) struct Optimum {
    pub values: Vec<f64>,
    /// What a unit more of each row's bound would gain.
    pub prices: Vec<f64>,
}

/// Maximises `gains` times the variables, subject to `rows`, each of which ends in a bound that is not negative. The
/// variables start at 0, and the search stops at `enough`.
pub(super) fn maximise(gains: &[f64], mut rows: Vec<Vec<f64>>, enough: f64) -> Optimum {
    let (height, width) = (rows.len(), rows[0].len() - 1);
    let mut objective =
        Vec::from_iter((0..=width).map(|column| -gains.get(column).unwrap_or(&0.0)));
    let (mut outside, mut inside): (Vec<_>, Vec<_>) =
        ((0..width).collect(), (width..width + height).collect());
    for _ in 0..4 * (height + width) {
        let steepest = (0..width).min_by(|a, b| objective[*a].total_cmp(&objective[*b]));
        let column =
            steepest.filter(|column| objective[*column] < -NOISE && objective[width] < enough);
        let Some(column) = column else { break };
        let blocking = rows.iter().enumerate().filter(|row| row.1[column] > NOISE);
        let steps = blocking.map(|(at, row)| (row[width].max(0.0) / row[column], at));
        let Some((_, row)) = steps.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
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
    let (mut values, mut prices) = (vec![0.0; width + height], vec![0.0; width + height]);
    inside.iter().zip(&rows).for_each(|(variable, row)| values[*variable] = row[width].max(0.0));
    outside.iter().zip(objective).for_each(|(variable, price)| prices[*variable] = price.max(0.0));
    values.truncate(width);
    Optimum { values, prices: prices.split_off(width) }
}
