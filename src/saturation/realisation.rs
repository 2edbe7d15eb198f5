//! The difference of two plus-times word automata, in the fewest coordinates.
//!
//! A word gives a vector at the states of both sides. Its *class* is the set of states at which that
//! is not zero, and its coordinates are what the difference weighs after a few test prefixes. Parts
//! that the two sides share cancel here, and if the inclusion holds no coordinate is negative.

use rustc_hash::FxHashMap;
use simatrix_backends::{Budget, Stop};
use simatrix_formats::Rational;

use crate::automaton::{Automaton, State, Symbol, Vector};
use crate::evidence::Matrix;
use crate::semiring::Semiring;

const FIELD: Semiring = Semiring::PlusTimes;
const MOST_CLASSES: usize = 2_000;

/// Rows in reduced echelon form. Each has a companion, which undergoes the same operations.
#[derive(Default)]
struct Basis(Vec<[Vector; 2]>);

fn minus(own: &Vector, multiple: &Rational, other: &Vector) -> Vector {
    let others = other.iter().map(|(state, weight)| (*state, -&(multiple * weight)));
    FIELD.total(own.iter().cloned().chain(others).collect())
}

/// The vector over its greatest entry in size, and that size.
pub(super) fn normalised(vector: &Vector) -> Option<(Vector, Rational)> {
    let scale = vector.iter().map(|entry| entry.1.abs()).max()?;
    Some((vector.iter().map(|(at, x)| (*at, x / &scale)).collect(), scale))
}

/// Clears `row` where `by` starts.
fn eliminate(row: &mut [Vector; 2], by: &[Vector; 2]) {
    if let Some(multiple) = crate::automaton::entry(&row[0], by[0][0].0).cloned() {
        *row = [0, 1].map(|part| minus(&row[part], &multiple, &by[part]));
    }
}

impl Basis {
    /// Adds a row, unless it lies in the span.
    fn add(&mut self, mut row: [Vector; 2], budget: &Budget) -> Result<bool, Stop> {
        self.0.iter().try_for_each(|by| budget.check().map(|()| eliminate(&mut row, by)))?;
        let Some((_, lead)) = row[0].first().cloned() else { return Ok(false) };
        row.iter_mut().flatten().for_each(|entry| entry.1 = &entry.1 / &lead);
        self.0.iter_mut().try_for_each(|old| budget.check().map(|()| eliminate(old, &row)))?;
        self.0.push(row);
        self.0.sort_by_key(|row| row[0][0].0);
        Ok(true)
    }

    /// The coordinates of a row of the span: its entries where the basis rows start.
    fn coordinates(&self, row: &Vector) -> Vector {
        let starts = self.0.iter().zip((0..).map(State));
        starts
            .filter_map(|(own, at)| Some((at, crate::automaton::entry(row, own[0][0].0)?.clone())))
            .collect()
    }
}

pub(super) struct Class {
    pub dimension: usize,
    /// Whether the first coordinate is the difference itself. If not, that is zero here.
    pub has_root: bool,
    /// For each letter that some word of the class can follow: the next class, and the linear map.
    pub steps: Vec<(Symbol, usize, Matrix)>,
    /// The coordinates of the first words that span it, each over its greatest.
    pub words: Vec<Vector>,
    /// The map that writes a point as a sum of those. Floats can tell points apart in that basis.
    pub in_words: Matrix,
}

/// The classes, of which the first is that of the empty word, and the coordinates of that word.
pub(super) struct Realisation {
    pub classes: Vec<Class>,
    pub start: Vector,
}

/// Prefixes that tell apart whatever any prefix does, as a matrix from states to tests. The first is empty.
fn tests(difference: &Automaton, letters: &[Symbol], budget: &Budget) -> Result<Matrix, Stop> {
    let (mut basis, mut rows) = (Basis::default(), vec![difference.initial().clone()]);
    basis.add([rows[0].clone(), Vec::new()], budget)?;
    let mut next = 0;
    while let Some(row) = rows.get(next).cloned() {
        next += 1;
        for letter in letters {
            let after = difference
                .after(&row, &[*letter])
                .map_err(|long| Stop::GaveUp(long.to_string()))?;
            if basis.add([after.clone(), Vec::new()], budget)? {
                rows.push(after);
            }
        }
    }
    Ok(Matrix::from_rows(FIELD, rows.into_iter()).transposed())
}

impl Realisation {
    /// That of `right` − `left`.
    pub(super) fn of(left: &Automaton, right: &Automaton, budget: &Budget) -> Result<Self, Stop> {
        let difference = left.scaled(&Rational::from(-1)).plus(right);
        let letters: Vec<_> = left.alphabet().symbols().skip(1).collect();
        let tests = tests(&difference, &letters, budget)?;
        let observe = |vector: &Vector| tests.after(FIELD, vector);
        let states = |vector: &Vector| vector.iter().map(|entry| entry.0).collect::<Vec<_>>();

        let leaf = difference.leaf(Symbol::END).to_vec();
        let (mut known, mut bases, mut successors) = (FxHashMap::default(), Vec::new(), Vec::new());
        let mut words: Vec<Vec<Vector>> = Vec::new();
        let mut open = std::collections::VecDeque::from([(leaf.clone(), None)]);
        while let Some((vector, from)) = open.pop_front() {
            let class = *known.entry(states(&vector)).or_insert(bases.len());
            let is_new = class == bases.len();
            if is_new {
                bases.push(Basis::default());
                successors.push(FxHashMap::default());
                words.push(Vec::new());
            }
            if bases.len() > MOST_CLASSES {
                return Err(Stop::GaveUp("the words reach too many sets of states".to_owned()));
            }
            from.into_iter().for_each(|(from, letter): (usize, Symbol)| {
                _ = successors[from].insert(letter, class)
            });
            if bases[class].add([observe(&vector), vector.clone()], budget)? {
                words[class].push(observe(&vector));
                let after = letters
                    .iter()
                    .map(|letter| (difference.apply(*letter, &[&vector]), Some((class, *letter))));
                open.extend(after.filter(|(vector, _)| !vector.is_empty()));
            }
        }
        let class =
            |((basis, next), words): ((&Basis, &FxHashMap<Symbol, usize>), &Vec<Vector>)| {
                let words: Vec<_> = words
                    .iter()
                    .filter_map(|word| Some(normalised(&basis.coordinates(word))?.0))
                    .collect();
                let mut inverse = Basis::default();
                for (word, at) in words.iter().zip((0..).map(State)) {
                    inverse.add([word.clone(), vec![(at, Rational::ONE)]], budget)?;
                }
                let step = |letter: &Symbol| {
                    let to = *next.get(letter)?;
                    let image = |row: &[Vector; 2]| {
                        bases[to].coordinates(&observe(&difference.apply(*letter, &[&row[1]])))
                    };
                    Some((*letter, to, Matrix::from_rows(FIELD, basis.0.iter().map(image))))
                };
                Ok(Class {
                    dimension: basis.0.len(),
                    has_root: basis.0.first().is_some_and(|row| row[0][0].0 == State(0)),
                    steps: letters.iter().filter_map(step).collect(),
                    words,
                    in_words: Matrix::from_rows(FIELD, inverse.0.into_iter().map(|[_, sum]| sum)),
                })
            };
        let classes =
            bases.iter().zip(&successors).zip(&words).map(class).collect::<Result<_, Stop>>()?;
        Ok(Self { classes, start: bases[0].coordinates(&observe(&leaf)) })
    }
}
