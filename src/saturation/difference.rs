//! Inclusions of plus-times words that are tight only in the limit.
//!
//! If B − A has an automaton N with no negative weight, then A ≤ A + N = B. The states of N are
//! points whose cone holds the difference's first vector and is mapped into itself by each letter.
//! The vectors of words alone may never close, as each lies just outside the earlier ones. So two
//! more kinds of point are added: the limit of a loop, and points a little beyond a vector that is
//! nearly covered. Any set of points that is closed and not negative is a proof.

use rustc_hash::FxHashSet;
use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use super::combination::Combination;
use super::realisation::{Realisation, normalised};
use super::span;
use crate::automaton::{Automaton, Names, Rule, State, Symbol, Vector, entry};
use crate::effort::Effort;
use crate::evidence::{Direction, Finding, Link, Matrix, Relation};
use crate::semiring::Semiring;
use crate::transform::reverse_chain;

const FIELD: Semiring = Semiring::PlusTimes;
/// Exact elimination on more states than this takes too long.
const MOST_STATES: usize = 150;
/// How far to go beyond a point, as powers of 1/2. A shorter step is tried if one leads below zero.
const WIDTHS: [i32; 5] = [2, 5, 9, 14, 20];
const MOST_POINTS: usize = 3_000;
const LONGEST_LOOP: usize = 16;
/// A loop's matrix is squared this often in search of its limit.
const SQUARINGS: usize = 50;
/// The relative error of a limit that floats have found.
const NOISE: f64 = 1e-11;

struct Point {
    class: usize,
    coordinates: Vector,
    /// As a sum of the first words of its class.
    floats: Vec<f64>,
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
    loops: FxHashSet<(usize, Vec<Symbol>)>,
    rules: Vec<Rule>,
}

/// The direction that `start` tends to under a square `matrix`, if it settles.
fn direction_in_the_limit(matrix: &[Vec<f64>], start: &[f64]) -> Option<Vec<f64>> {
    let times = |row: &[f64], matrix: &[Vec<f64>]| -> Vec<f64> {
        (0..row.len())
            .map(|column| row.iter().zip(matrix).map(|(x, other)| x * other[column]).sum())
            .collect()
    };
    let largest =
        |entries: &[f64]| entries.iter().fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
    let over = |entries: &[f64], by: f64| entries.iter().map(|x| x / by).collect::<Vec<_>>();
    let mut power = matrix.to_vec();
    for _ in 0..SQUARINGS {
        let square: Vec<_> = power.iter().map(|row| times(row, &power)).collect();
        let size = largest(&square.concat());
        power = square.iter().map(|row| over(row, size)).collect();
    }
    let limit = times(start, &power);
    let [limit, image] =
        [times(&limit, matrix), limit].map(|vector| over(&vector, largest(&vector)));
    limit.iter().zip(image).all(|(x, y)| (x - y).abs() < 100.0 * NOISE).then_some(limit)
}

fn dense(vector: &[(State, Rational)], dimension: usize) -> Vec<f64> {
    (0..dimension).map(|at| entry(vector, State::at(at)).map_or(0.0, Rational::to_f64)).collect()
}

impl Cone<'_> {
    fn floats(&self, class: usize, coordinates: &Vector) -> Vec<f64> {
        let class = &self.realisation.classes[class];
        dense(&class.in_words.after(FIELD, coordinates), class.dimension)
    }

    fn keep(&mut self, class: usize, coordinates: Vector) -> u32 {
        let (index, floats) = (self.points.len() as u32, self.floats(class, &coordinates));
        self.by_class[class].push(index);
        self.points.push(Point { class, coordinates, floats, word: None, is_a_word: false });
        index
    }

    /// Keeps the limit of the shortest loop that a word starts with, or if that is irrational, points around it.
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
        let words = &classes[class].words;
        let matrix: Vec<_> =
            words.iter().map(|word| self.floats(class, &round(word.clone()))).collect();
        let Some(limit) = direction_in_the_limit(&matrix, &self.points[point].floats) else {
            return;
        };
        let terms =
            words.iter().zip(limit).filter_map(|(word, x)| Some((word, Rational::from_f64(x)?)));
        let terms = terms.flat_map(|(word, x)| word.iter().map(move |(at, own)| (*at, own * &x)));
        let Some((mut limit, _)) = normalised(&FIELD.total(terms.collect())) else { return };
        limit.retain(|(_, x)| x.to_f64() > NOISE);
        let simple: Vector = limit.iter().map(|(at, x)| (*at, x.simplified(NOISE))).collect();
        if normalised(&round(simple.clone())).is_none_or(|image| image.0 != simple) {
            self.keep_beyond(class, &limit);
        } else if self.by_class[class]
            .iter()
            .all(|other| self.points[*other as usize].coordinates != simple)
        {
            self.keep(class, simple);
        }
    }

    /// Keeps the points that lie a little beyond `centre`, as seen from each of the first words. The
    /// step is a share of the way to the first coordinate that would be negative, so it is short
    /// where the inclusion is tight.
    fn keep_beyond(&mut self, class: usize, centre: &Vector) {
        let beyond = |from: &Vector| {
            let ratios = from.iter().map(|(at, x)| Some(entry(centre, *at)? / x));
            let step = (&ratios.collect::<Option<Vec<_>>>()?.into_iter().min()? * &self.width)
                .rounded(2, false);
            let back = from.iter().map(|(at, x)| (*at, -&(x * &step)));
            normalised(&FIELD.total(centre.iter().cloned().chain(back).collect()))
        };
        let points: Vec<_> =
            self.realisation.classes[class].words.iter().filter_map(beyond).collect();
        points.into_iter().for_each(|(coordinates, _)| _ = self.keep(class, coordinates));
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
        if weights.is_none() {
            let others =
                points().map(|(index, point)| (index, &point.floats[..])).collect::<Vec<_>>();
            let combination = Combination::of_signed(&self.floats(class, &vector), &others);
            let exact = |index: u32| [&self.points[index as usize].coordinates[..]; 2];
            (weights, share) =
                (combination.exactly([&vector; 2], exact, self.budget)?, combination.share);
        }
        let weights = weights.unwrap_or_else(|| {
            let is_near = 1.0 - share < self.width.to_f64() / (4 * vector.len()) as f64;
            let point = self.keep(class, vector.clone()) as usize;
            if is_a_word {
                (self.points[point].word, self.points[point].is_a_word) =
                    (from.map(|from| (from, symbol)), true);
                self.keep_limit(point);
                if is_near {
                    self.keep_beyond(class, &vector);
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
    match span(&sum.reversed(budget)?, &right.reversed(budget)?, 0, budget, &mut Effort::default())?
    {
        Finding::Proof(_, equality) => {
            let first = Link::new(Direction::Backward, Relation::AtMost, matrix, &sum);
            Ok([vec![first], reverse_chain(equality, Some(right))].concat())
        }
        Finding::Input(_) | Finding::Loop(_) | Finding::Set(_) => {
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
    Err(Stop::GaveUp("every widening leads below zero".to_owned()))
}
