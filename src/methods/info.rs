//! A row of the table of methods.

use simatrix_backends::Urgency;

use super::task::{Searched, Task};
use crate::algorithms::effort::Effort;
use crate::automaton::Automaton;
use crate::evidence::Direction;
use crate::semiring::Semiring;

/// One way to prove or to refute. [`crate::methods`] lists them all.
#[derive(Debug)]
pub struct MethodInfo {
    pub(crate) name: &'static str,
    pub(crate) description: Description,
    pub(crate) family: Family,
    pub(crate) directions: Directions,
    pub(crate) scope: Scope,
    pub(crate) timing: Timing,
    pub(crate) aims: Aims,
    /// A method that the engine never runs has none, and no aims either.
    pub(crate) run: Option<Run>,
}

/// Does one task. What it finds goes to the task's sink, and an error says why it found no more.
type Run = fn(&Task<'_>, &mut Effort) -> Searched<()>;

impl MethodInfo {
    /// The name that [`crate::Options::only`] takes. It stays the same in later releases.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is for, in words.
    pub fn purpose(&self) -> &'static str {
        self.description.purpose
    }

    /// The automata that it applies to, in words.
    pub fn applies_to(&self) -> &'static str {
        self.description.applies_to
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        self.name == other.name
    }

    /// What a report calls its run in one direction.
    pub(crate) fn label(&self, direction: Direction, is_tree: bool) -> String {
        let title = self.description.title;
        match (self.directions, direction) {
            (Directions::One, _) => title.to_owned(),
            (Directions::OfTheMatrix, _) => format!("{direction} {title}"),
            (Directions::OfReading, _) if is_tree => format!("{title} from the leaves"),
            (Directions::OfReading, Direction::Forward) => format!("{title} from the start"),
            (Directions::OfReading, Direction::Backward) => format!("{title} from the end"),
        }
    }
}

/// What users are told about a method.
#[derive(Debug)]
pub(crate) struct Description {
    /// What a report calls it.
    pub title: &'static str,
    pub purpose: &'static str,
    /// [`Scope::applies`], in words.
    pub applies_to: &'static str,
}

/// The kind of evidence that a method looks for, which is what [`crate::Method`] chooses by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    Simulation,
    Saturation,
    /// Any other way to prove.
    OtherProofs,
    /// It proves nothing, and only looks for words, trees and loops on which the left weighs more.
    Counterexamples,
}

/// Whether a method runs both forward and backward, and what that means for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Directions {
    One,
    /// Its matrix is a forward or a backward simulation.
    OfTheMatrix,
    /// It reads words from their start or from their end. Trees are only read from their leaves.
    OfReading,
}

/// The pairs and the claims that a method can work on.
#[derive(Debug)]
pub(crate) struct Scope {
    /// Whether it applies to a pair with this left automaton.
    pub applies: fn(&Automaton) -> bool,
    /// Whether it is worth running over the Booleans beside saturation, which is complete there.
    pub helps_over_the_booleans: bool,
    pub takes_negative_weights: bool,
    /// Whether it runs only if the user offers a loop.
    pub needs_offered_loops: bool,
    pub equality: Equality,
}

impl Scope {
    /// Inclusions between any automata without negative weights.
    pub(super) const ANY: Self = Self {
        applies: |_| true,
        helps_over_the_booleans: false,
        takes_negative_weights: false,
        needs_offered_loops: false,
        equality: Equality::Never,
    };
    pub(super) const WEIGHTED: Self =
        Self { applies: |left| left.semiring().is_weighted(), ..Self::ANY };
    pub(super) const PLUS_TIMES: Self =
        Self { applies: |left| left.semiring().is_linear(), ..Self::ANY };
    pub(super) const PLUS_TIMES_WORDS: Self =
        Self { applies: |left| left.semiring().is_linear() && !left.is_tree(), ..Self::ANY };
}

/// Whether a method can show that two automata are equivalent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Equality {
    Never,
    /// Only in plus-times. There a simulation between equivalent trimmed automata meets every
    /// constraint with equality, which need not be so where sums are maxima.
    InPlusTimes,
    /// It shows equivalences as well as inclusions.
    Also,
    /// It shows an inclusion only by showing an equivalence. A tolerance would spoil that, so it gets none.
    Only,
}

/// When a method gets its time.
#[derive(Debug)]
pub(crate) struct Timing {
    pub start: Start,
    /// A method for a smaller form of its problem, which must end before this one starts.
    pub follows: Option<&'static MethodInfo>,
    /// Whether, in this semiring, it is among the likeliest to answer a question about long-run growth.
    pub is_favoured_for_growth: fn(Semiring) -> bool,
}

impl Timing {
    /// It races, and may never end.
    pub(super) const PATIENT: Self = Self::starting(Start::Race(Urgency::Patient));
    /// It races, and ends soon, with an answer or without.
    pub(super) const SOON: Self = Self::starting(Start::Race(Urgency::Soon));

    pub(super) const fn starting(start: Start) -> Self {
        Self { start, follows: None, is_favoured_for_growth: |_| false }
    }
}

/// The stage of a search in which a method starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Start {
    /// First, on the automata as they were read. It takes a few passes over them.
    AsRead,
    /// Next, on the normalised automata. It also takes only a few passes.
    QuickPass,
    /// Last, side by side with the others.
    Race(Urgency),
}

/// The slack with which a method is run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// It runs once, with the slack of the question. If a least value is sought, it finds values by itself.
    Once,
    /// It is probed at the lower bound, which is most often the answer, and then at the highest value
    /// within the precision of that.
    AtLowerBound,
    /// It is probed at ever higher values until there is an upper bound, and then between the bounds.
    BetweenBounds,
}

impl Aim {
    /// Both ways to probe.
    pub(super) const PROBES: &[Self] = &[Self::AtLowerBound, Self::BetweenBounds];
}

/// How a method serves each question. It gets one run for each aim, and none if there is no aim.
#[derive(Debug)]
pub(crate) struct Aims {
    pub verdict: &'static [Aim],
    /// This depends on the left automaton and the direction. It has [`Aim::Once`] if the method can
    /// compute a factor.
    pub factor: fn(&Automaton, Direction) -> &'static [Aim],
    pub rate: &'static [Aim],
    pub ratio: &'static [Aim],
    /// A δ is probed only at 0, where it is a plain inclusion.
    pub delta: &'static [Aim],
}

impl Aims {
    /// Those of a method that decides inclusions, and can compute the factor that one needs.
    pub(super) const USUAL: Self = Self {
        verdict: &[Aim::Once],
        factor: |_, _| &[Aim::Once],
        rate: Aim::PROBES,
        ratio: Aim::PROBES,
        delta: &[Aim::AtLowerBound],
    };
    pub(super) const NONE: Self =
        Self { verdict: &[], factor: |_, _| &[], rate: &[], ratio: &[], delta: &[] };
}
