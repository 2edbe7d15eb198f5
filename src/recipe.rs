//! Which problem of one matrix is meant. With the two automata, that is all that it takes to build it.

use simatrix_formats::Rational;

use crate::evidence::Direction;

/// The settings that make one problem for a solver out of two automata.
///
/// [`crate::Report::recipe`] has those that a proof rests on, and [`crate::Options::recipe`] takes them.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recipe {
    /// The kind of matrix.
    pub direction: Direction,
    /// As in [`crate::Options::factor`].
    pub factor: Option<Rational>,
    /// As in [`crate::Options::rate`].
    pub rate: Option<Rational>,
    /// As in [`crate::Options::ratio`].
    pub ratio: Option<Rational>,
    /// As in [`crate::Options::tolerance`].
    pub tolerance: Option<Rational>,
    /// As in [`crate::Options::least_factor`].
    pub least_factor: bool,
    /// As in [`crate::Options::quotient`].
    pub quotient: bool,
    /// The rounds of partial execution on the left and on the right.
    pub unfold: [usize; 2],
    /// Whether round d takes only the states d steps from the end, as in the paper.
    pub by_distance: bool,
    /// As in [`crate::Options::presolve`].
    pub presolve: bool,
    /// Whether it is about the right in the left, which is the second half of an equivalence.
    pub converse: bool,
    /// Whether silent steps stay, as a letter.
    pub silent_letter: bool,
}

impl Recipe {
    /// One plain matrix between the trimmed automata.
    pub fn new(direction: Direction) -> Self {
        Self {
            direction,
            factor: None,
            rate: None,
            ratio: None,
            tolerance: None,
            least_factor: false,
            quotient: false,
            unfold: [0; 2],
            by_distance: false,
            presolve: true,
            converse: false,
            silent_letter: false,
        }
    }

    /// The terms that are set, by name.
    pub fn terms(&self) -> impl Iterator<Item = (&'static str, &Rational)> {
        let all = [
            ("factor", &self.factor),
            ("rate", &self.rate),
            ("ratio", &self.ratio),
            ("tolerance", &self.tolerance),
        ];
        all.into_iter().filter_map(|(name, term)| Some((name, term.as_ref()?)))
    }

    /// The names of the switches that are on, but for `presolve`.
    pub fn switches(&self) -> impl Iterator<Item = &'static str> {
        let all = [
            ("quotient", self.quotient),
            ("least-factor", self.least_factor),
            ("by-distance", self.by_distance),
            ("converse", self.converse),
            ("silent-letter", self.silent_letter),
        ];
        all.into_iter().filter_map(|(name, is_on)| is_on.then_some(name))
    }

    /// One number if both sides have as many rounds, and otherwise two with a comma.
    pub(crate) fn spelled_rounds(&self) -> String {
        let [left, right] = self.unfold;
        if left == right { left.to_string() } else { format!("{left},{right}") }
    }

    /// The inverse of [`Self::spelled_rounds`].
    pub(crate) fn rounds(text: &str) -> Result<[usize; 2], String> {
        let (left, right) = text.split_once(',').unwrap_or((text, text));
        let both = left.trim().parse().ok().zip(right.trim().parse().ok());
        both.map(Into::into).ok_or_else(|| {
            "expected a number of rounds, or two for the left and the right".to_owned()
        })
    }
}
