//! Inclusions of plus-times words that are tight only in the limit.
//!
//! If B − A has an automaton N with no negative weight, then A ≤ A + N = B. The states of N are
//! points whose cone holds the difference's first vector and is mapped into itself by each letter.
//! The vectors of words alone may never close, as each lies just outside the earlier ones. So two
//! more kinds of point are added: the limit of a loop, and the corners of a small box around a
//! vector that is nearly covered. Any set of points that is closed and not negative is a proof.

use rustc_hash::FxHashSet;
use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::combination::{RoughPair, Target, rough};
use super::realisation::Realisation;
use super::span;
use crate::automaton::{Automaton, Names, Rule, State, Symbol, Vector, entry};
use crate::effort::Effort;
use crate::evidence::{Direction, Finding, Link, Matrix, Relation};
use crate::semiring::Semiring;
use crate::transform::{reverse, reverse_chain};

const FIELD: Semiring = Semiring::PlusTimes;
/// Exact elimination on more states than this takes too long.
const MOST_STATES: usize = 150;
/// The widths of the boxes, as powers of 1/2. A narrower one is tried if a corner leads below zero.
const WIDTHS: [i32; 5] = [2, 5, 9, 14, 20];
const MOST_POINTS: usize = 3_000;
const LONGEST_LOOP: usize = 16;
/// A loop's matrix is squared this often in search of its limit.
const SQUARINGS: usize = 50;

struct Point {
    class: usize,
    coordinates: Vector,
    rough: Option<RoughPair>,
    /// For the vector of a word: the point of the word without its first letter, and that letter.
    word: Option<(usize, Symbol)>,
    is_a_word: bool,
}

enum Failure {
    /// The vector of a word has a negative coordinate, so the inclusion does not hold.
    Refuted,
    TooWide,
    Stopped(Stop),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

struct Cone<'a> {
    realisation: &'a Realisation,
    budget: &'a Budget,
    width: Rational,
    points: Vec<Point>,
    by_class: Vec<Vec<u32>>,
    target: Target,
    loops: FxHashSet<(usize, Vec<Symbol>)>,
    rules: Vec<Rule>,
}

/// The direction that `start` tends to under a square `matrix`, in simple fractions.
fn guess_limit(mut matrix: Vec<Vec<f64>>, start: &Vector) -> Option<Vector> {
    let times = |row: &[f64], matrix: &[Vec<f64>]| -> Vec<f64> {
        (0..row.len())
            .map(|column| row.iter().zip(matrix).map(|(x, other)| x * other[column]).sum())
            .collect()
    };
    for _ in 0..SQUARINGS {
        let largest = matrix.iter().flatten().fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
        matrix.iter_mut().flatten().for_each(|x| *x /= largest);
        matrix = matrix.iter().map(|row| times(row, &matrix)).collect();
    }
    let limit = times(&dense(start, matrix.len()), &matrix);
    let largest = limit.iter().fold(0.0, |most: f64, x| most.max(*x));
    let entries =
        limit.iter().map(|x| x / largest).zip((0..).map(State)).filter(|entry| entry.0 > 1e-11);
    entries.map(|(x, at)| Some((at, Rational::from_f64(x)?.simplified(1e-11)))).collect()
}

fn dense(vector: &[(State, Rational)], dimension: usize) -> Vec<f64> {
    (0..dimension).map(|at| entry(vector, State::at(at)).map_or(0.0, Rational::to_f64)).collect()
}

/// The vector over its greatest entry, and that entry.
fn normalised(vector: &Vector) -> Option<(Vector, Rational)> {
    let scale = vector.iter().map(|entry| &entry.1).max().filter(|scale| scale.is_positive())?;
    Some((vector.iter().map(|(at, x)| (*at, x / scale)).collect(), scale.clone()))
}

impl Cone<'_> {
    fn keep(&mut self, class: usize, coordinates: Vector) -> u32 {
        let (index, rough) = (self.points.len() as u32, rough([&coordinates; 2]));
        self.by_class[class].push(index);
        self.points.push(Point { class, coordinates, rough, word: None, is_a_word: false });
        index
    }

    /// Keeps the limit of the shortest loop that a word starts with, if it is rational.
    fn keep_limit(&mut self, point: usize) {
        let (class, mut cycle, mut rest) = (self.points[point].class, Vec::new(), point);
        while let Some((shorter, letter)) =
            self.points[rest].word.filter(|_| cycle.len() < LONGEST_LOOP)
        {
            cycle.insert(0, letter);
            rest = shorter;
            if self.points[rest].class == class {
                break;
            }
        }
        if rest == point
            || self.points[rest].class != class
            || !self.loops.insert((class, cycle.clone()))
        {
            return;
        }
        let classes = &self.realisation.classes;
        let round = |vector: Vector| {
            let step = |(class, vector): (usize, Vector), letter: &Symbol| {
                let (_, next, matrix) =
                    classes[class].steps.iter().find(|step| step.0 == *letter)?;
                Some((*next, matrix.after(FIELD, &vector)))
            };
            cycle.iter().try_fold((class, vector), step).map_or(Vec::new(), |end| end.1)
        };
        let dimension = classes[class].dimension;
        let matrix =
            (0..dimension).map(|at| dense(&round(vec![(State::at(at), Rational::ONE)]), dimension));
        let is_fixed = |limit: &Vector| {
            normalised(&round(limit.clone())).is_some_and(|image| image.0 == *limit)
        };
        let is_new = |limit: &Vector| {
            self.by_class[class]
                .iter()
                .all(|other| self.points[*other as usize].coordinates != *limit)
        };
        if let Some(limit) = guess_limit(matrix.collect(), &self.points[point].coordinates)
            .filter(is_fixed)
            .filter(is_new)
        {
            self.keep(class, limit);
        }
    }

    /// Keeps the corners of a box around a point. Each coordinate moves in proportion to its size,
    /// so the box is thin where the inclusion is tight.
    fn keep_box(&mut self, point: usize) {
        let (class, centre) = (self.points[point].class, self.points[point].coordinates.clone());
        let digits = 10 - self.width.log2() as i32;
        for moved in 0..centre.len() {
            for by in [&Rational::ONE + &self.width, &Rational::ONE - &self.width] {
                let corner = centre.iter().enumerate().map(|(at, (state, x))| {
                    (
                        *state,
                        if at == moved { x * &by } else { x.clone() }.rounded(digits as u32, true),
                    )
                });
                self.keep(class, corner.collect());
            }
        }
    }

    /// Writes the vector that `symbol` makes of the point `from` as a sum of points.
    fn cover(
        &mut self,
        class: usize,
        vector: &Vector,
        symbol: Symbol,
        from: Option<usize>,
    ) -> Result<(), Failure> {
        let is_a_word = from.is_none_or(|from| self.points[from].is_a_word);
        if vector.iter().any(|entry| entry.1.is_negative()) {
            return Err(if is_a_word { Failure::Refuted } else { Failure::TooWide });
        }
        let Some((vector, scale)) = normalised(vector) else { return Ok(()) };
        let points =
            || self.by_class[class].iter().map(|index| (*index, &self.points[*index as usize]));
        let same = points().find(|(_, point)| point.coordinates == vector);
        let (mut weights, mut share) = (same.map(|(index, _)| vec![(index, Rational::ONE)]), 0.0);
        if let Some(target) = rough([&vector; 2]).filter(|_| weights.is_none()) {
            self.target.set(&target);
            let others = points().filter_map(|(index, point)| Some((index, point.rough.as_ref()?)));
            let combination = self.target.cover(others, 1.0);
            let exact = |index: u32| [&self.points[index as usize].coordinates[..]; 2];
            (weights, share) =
                (combination.exactly([&vector; 2], exact, self.budget)?, combination.share);
        }
        let weights = weights.unwrap_or_else(|| {
            // The corners' hull holds the points that are within the width over the dimension.
            let is_near = 1.0 - share < self.width.to_f64() / (4 * vector.len()) as f64;
            let point = self.keep(class, vector) as usize;
            if is_a_word {
                (self.points[point].word, self.points[point].is_a_word) =
                    (from.map(|from| (from, symbol)), true);
                self.keep_limit(point);
                if is_near {
                    self.keep_box(point);
                }
            }
            vec![(point as u32, Rational::ONE)]
        });
        let child = from.map(State::at);
        let rule = |(point, weight): (u32, Rational)| {
            Rule::new(State(point), symbol, child.as_slice(), &weight * &scale)
        };
        self.rules.extend(weights.into_iter().map(rule));
        Ok(())
    }

    fn close(&mut self) -> Result<(), Failure> {
        let (realisation, mut next) = (self.realisation, 0);
        self.cover(0, &realisation.start, Symbol::END, None)?;
        while next < self.points.len() {
            if self.points.len() > MOST_POINTS {
                return Err(Stop::GaveUp("the points do not close".to_owned()).into());
            }
            for (letter, class, matrix) in &realisation.classes[self.points[next].class].steps {
                self.budget.check()?;
                let image = matrix.after(FIELD, &self.points[next].coordinates);
                self.cover(*class, &image, *letter, Some(next))?;
            }
            next += 1;
        }
        Ok(())
    }

    /// The automaton N.
    fn automaton(self, like: &Automaton) -> Automaton {
        let root = |(point, state): (&Point, State)| {
            let has_root = self.realisation.classes[point.class].has_root;
            Some((state, entry(&point.coordinates, State(0)).filter(|_| has_root)?.clone()))
        };
        let initial = self.points.iter().zip((0..).map(State)).filter_map(root).collect();
        like.derive(Names::Numbered(self.points.len()), initial, self.rules)
    }
}

/// The chain A ≤ A + N = B. The span of the prefixes shows the equality, as it is the smaller one.
fn chain(
    left: &Automaton,
    rest: &Automaton,
    right: &Automaton,
    budget: &Budget,
) -> Result<Vec<Link>, Stop> {
    let sum = left.plus(rest);
    let matrix = Matrix::function(FIELD, left.states().map(Some));
    match span(&reverse(&sum), &reverse(right), 0, budget, &mut Effort::default())? {
        Finding::Proof(equality) => {
            let first = Link::new(Direction::Backward, Relation::AtMost, matrix, &sum);
            Ok([vec![first], reverse_chain(equality, Some(right))].concat())
        }
        Finding::Witness(_) => {
            Err(Stop::GaveUp("the points do not give the difference".to_owned()))
        }
    }
}

/// A chain from `left` to `right`, which are plus-times word automata.
pub(crate) fn positive_difference(
    left: &Automaton,
    right: &Automaton,
    budget: &Budget,
    effort: &mut Effort,
) -> Result<Vec<Link>, Stop> {
    let states = left.state_count() + right.state_count();
    if states > MOST_STATES {
        return Err(Stop::GaveUp(format!("the sides have over {MOST_STATES} states")));
    }
    let realisation = &Realisation::of(left, right, budget)?;
    for width in WIDTHS {
        let mut cone = Cone {
            realisation,
            budget,
            width: Rational::power_of_two(-width),
            points: Vec::new(),
            by_class: vec![Vec::new(); realisation.classes.len()],
            target: Target::new([states; 2]),
            loops: FxHashSet::default(),
            rules: Vec::new(),
        };
        let end = cone.close();
        effort.count("points", cone.points.len());
        match end {
            Ok(()) => return chain(left, &cone.automaton(left), right, budget),
            Err(Failure::Refuted) => {
                return Err(Stop::GaveUp("the difference is negative somewhere".to_owned()));
            }
            Err(Failure::Stopped(stop)) => return Err(stop),
            Err(Failure::TooWide) => {}
        }
    }
    Err(Stop::GaveUp("every box leads below zero".to_owned()))
}
