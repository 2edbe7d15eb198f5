//! How fast one strongly connected part of an unrolled loop grows, and in which direction.

use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use crate::automaton::{Lists, State, Unrolled, Vector};
use crate::evidence::Link;
use crate::semiring::Semiring;

/// The power method stops when its two bounds on the radius are this close, relative to it.
const CONVERGED: f64 = 1e-14;
/// The most products and the most rounds of the power method.
const WORK: usize = 40_000_000;
const ROUNDS: usize = 50_000;
/// An eigenvector with more entries than this, which are not all simple, keeps so many bits of each.
const FEW_STATES: usize = 24;
const SIMPLE_BITS: usize = 36;
pub(super) const ROUGH_BITS: u32 = 48;

/// A component that has a cycle.
pub(super) struct Component {
    /// In order of their position in the cycle, from the last down to the first.
    pub states: Vec<State>,
    /// The rounds after which its cycles return, at their greatest common divisor.
    pub period: usize,
    /// The logarithm of its spectral radius; in plus-times only nearly.
    pub radius: Rational,
    /// Its eigenvector at the start of a round; in plus-times only nearly.
    pub vector: Vector,
    /// Whether that is surely a rounding.
    pub is_rough: bool,
}

/// For each state of a part, its steps inside the part.
type Steps<'a> = Lists<(usize, &'a Rational)>;

fn period(steps: &Steps<'_>) -> usize {
    let (mut depths, mut order, mut period) = (vec![None; steps.len()], vec![0], 0);
    depths[0] = Some(0_usize);
    let mut next = 0;
    while let Some(&from) = order.get(next) {
        next += 1;
        let depth = depths[from].unwrap_or(0) + 1;
        for (to, _) in steps.get(from) {
            let own = *depths[*to].get_or_insert_with(|| {
                order.push(*to);
                depth
            });
            period = num_integer::gcd(period, depth.abs_diff(own));
        }
    }
    period
}

/// The power method. `starts` is where the states of each position begin, and the last position is
/// the start of a round. Returns the logarithm of the radius, and the vector of that position.
fn perron(steps: &Steps<'_>, starts: &[usize], budget: &Budget) -> Result<(f64, Vec<f64>), Stop> {
    // Each position's weights are divided by their greatest, so that floats can hold them.
    let (mut floats, mut offset) = (Lists::default(), 0.0);
    for range in starts.windows(2).map(|ends| ends[0]..ends[1]) {
        let own = || range.clone().flat_map(|state| steps.get(state)).map(|step| step.1);
        let greatest = own().max().cloned().unwrap_or(Rational::ONE);
        offset += Semiring::PlusTimes.logarithm(&greatest);
        let scale = greatest.to_f64();
        let float = |weight: &Rational| {
            if scale.is_normal() { weight.to_f64() / scale } else { (weight / &greatest).to_f64() }
        };
        for state in range.clone() {
            floats
                .push(steps.get(state).iter().map(|(to, weight)| (*to, float(weight).max(1e-150))));
        }
    }
    let first = starts[starts.len() - 2];
    let (mut values, mut image, mut radius) = (vec![1.0; steps.len()], vec![0.0; steps.len()], 0.0);
    for round in 0..(WORK / floats.items().len()).clamp(20, ROUNDS) {
        budget.tick(round)?;
        let mut logarithm = offset;
        for range in starts.windows(2).map(|ends| ends[0]..ends[1]) {
            for state in range.clone() {
                image[state] =
                    floats.get(state).iter().map(|(to, weight)| weight * values[*to]).sum();
            }
            let greatest = image[range.clone()].iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            logarithm += greatest.log2();
            image[range.clone()]
                .iter_mut()
                .for_each(|value| *value = (*value / greatest).max(1e-150));
            if range.start != first {
                values[range.clone()].copy_from_slice(&image[range]);
            }
        }
        let ratios = image[first..].iter().zip(&values[first..]).map(|(new, old)| new / old);
        let (least, most) = ratios
            .fold((f64::INFINITY, 0.0_f64), |ends, ratio| (ends.0.min(ratio), ends.1.max(ratio)));
        radius = logarithm + (least * most).log2() / 2.0;
        if most - least <= CONVERGED * most {
            break;
        }
        // Keeping some of the old vector damps a part that is periodic, or nearly.
        values[first..]
            .iter_mut()
            .zip(&image[first..])
            .for_each(|(old, new)| *old = 0.25 * *old + 0.75 * new);
    }
    Ok((radius, values.split_off(first)))
}

/// For each state, the mean of the cycle that `policy` leads it to, and its bias: what it gains on
/// the way there beyond that mean. One state of each cycle keeps its `bias`.
fn evaluate(policy: &[(usize, &Rational)], bias: &mut [Rational]) -> Vec<Rational> {
    let (mut means, mut visits) = (vec![None; policy.len()], vec![usize::MAX; policy.len()]);
    for root in 0..policy.len() {
        let (mut path, mut state) = (Vec::new(), root);
        while visits[state] == usize::MAX {
            visits[state] = root;
            path.push(state);
            state = policy[state].0;
        }
        if means[state].is_none() {
            let cycle = &path[path.iter().position(|each| *each == state).unwrap_or(0)..];
            let sum: Rational = cycle.iter().map(|each| policy[*each].1.clone()).sum();
            let (mean, anchor) =
                (&sum / &Rational::from(cycle.len() as i64), cycle.iter().min().copied());
            let anchor = anchor.unwrap_or(state);
            means[anchor] = Some(mean);
            // The cycle is settled backwards from its anchor, and then the way to it.
            let (start, at) = (
                path.len() - cycle.len(),
                cycle.iter().position(|each| *each == anchor).unwrap_or(0),
            );
            path[start..].rotate_left(at + 1);
            path.pop();
        }
        for state in path.into_iter().rev() {
            let (next, weight) = policy[state];
            means[state] = means[next].clone();
            bias[state] =
                &(weight + &bias[next]) - means[state].as_ref().unwrap_or(&Rational::ZERO);
        }
    }
    means.into_iter().map(Option::unwrap_or_default).collect()
}

/// Howard's policy iteration: the best mean of a cycle, and an eigenvector.
fn howard(
    semiring: Semiring,
    steps: &Steps<'_>,
    budget: &Budget,
) -> Result<(Rational, Vec<Rational>), Stop> {
    let choices = |state| steps.get(state).iter().copied();
    let is_better = |new: &Rational, old: &Rational| !semiring.at_most(new, old);
    let heaviest = |state| choices(state).reduce(|a, b| if is_better(b.1, a.1) { b } else { a });
    let mut policy: Vec<_> = (0..steps.len()).filter_map(heaviest).collect();
    let mut bias = vec![Rational::ZERO; steps.len()];
    loop {
        let (means, mut switched) = (evaluate(&policy, &mut bias), false);
        for (state, choice) in policy.iter_mut().enumerate() {
            budget.tick(state)?;
            let mut best = choice.1 + &bias[choice.0];
            for (to, weight) in choices(state) {
                let value = weight + &bias[to];
                let ties = means[to] == means[choice.0];
                if is_better(&means[to], &means[choice.0]) || ties && is_better(&value, &best) {
                    (*choice, best, switched) = ((to, weight), value, true);
                }
            }
        }
        if !switched {
            return Ok((means[0].clone(), bias));
        }
    }
}

impl Component {
    /// Floats work on the `normalised` automaton, if there is one.
    pub(super) fn of(
        unrolled: &Unrolled,
        normalised: Option<&Link>,
        members: &[State],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let automaton = normalised.map_or(&unrolled.automaton, |link| &link.to);
        let position = |state: &State| unrolled.positions[state.index()];
        let key = |state: &State| (std::cmp::Reverse(position(state)), *state);
        let (mut states, mut steps) = (members.to_vec(), Steps::default());
        states.sort_unstable_by_key(key);
        for state in &states {
            steps.push(automaton.rules_of(*state).iter().filter_map(|rule| {
                let to = states.binary_search_by_key(&key(rule.children.first()?), key).ok()?;
                Some((to, &rule.weight))
            }));
        }
        let ends = states.chunk_by(|a, b| position(a) == position(b)).scan(0, |end, run| {
            *end += run.len();
            Some(*end)
        });
        let starts: Vec<_> = [0].into_iter().chain(ends).collect();
        let (first, semiring) = (starts[starts.len() - 2], automaton.semiring());
        let mut is_rough = false;
        let (radius, entries) = if semiring.is_tropical() {
            let (mean, mut bias) = howard(semiring, &steps, budget)?;
            (
                semiring.gap(&semiring.one(), &semiring.power(&mean, unrolled.length as u32)),
                bias.split_off(first),
            )
        } else {
            let (radius, floats) = perron(&steps, &starts, budget)?;
            let greatest = floats.iter().copied().fold(0.0, f64::max);
            let exact = |value: &f64| Rational::from_f64(value / greatest).unwrap_or(Rational::ONE);
            let simple = Vec::from_iter(floats.iter().map(|value| exact(value).simplified(1e-13)));
            // Many unlike denominators make sums of endless length.
            is_rough =
                simple.len() > FEW_STATES && simple.iter().any(|own| own.bits() > SIMPLE_BITS);
            let rough =
                || floats.iter().map(|value| exact(value).rounded(ROUGH_BITS, true)).collect();
            (
                Rational::from_f64(radius).unwrap_or_default(),
                if is_rough { rough() } else { simple },
            )
        };
        let unscaled = |(state, entry): (State, Rational)| {
            let scale = normalised.and_then(|link| link.matrix.row(state).first());
            (state, scale.map_or(entry.clone(), |scale| semiring.divide(&entry, &scale.1)))
        };
        let vector = states[first..].iter().copied().zip(entries).map(unscaled).collect();
        Ok(Self { period: period(&steps) / unrolled.length, states, radius, vector, is_rough })
    }
}
