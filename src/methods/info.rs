//! A row of the table of methods.

use simatrix_backends::Urgency;

use super::task::{Searched, Task};
use crate::automaton::Automaton;
use crate::effort::Effort;
use crate::evidence::Direction;
use crate::semiring::Semiring;

/// What a method is good for, which is what [`crate::Method`] chooses by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    Simulation,
    Saturation,
    /// Any other way to prove.
    Other,
    /// It proves nothing, and only looks for inputs and loops.
    Inputs,
}

/// When a method starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Start {
    /// First, on the automata as they were read. It takes a few passes over them.
    AsRead,
    /// Next, on the normalised sides. It takes no longer.
    Glance,
    Race(Urgency),
}

/// The forms in which a method runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ways {
    One,
    /// Its matrix is forward or backward.
    Matrices,
    /// It reads words from their start or from their end, and trees from their leaves.
    Ends,
}

/// Whether a method can show that two automata are equal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Equality {
    Never,
    /// Where sums are not maxima, since its rows are tight there.
    InPlusTimes,
    Also,
    /// That is what it is for, so it ignores a tolerance.
    Mostly,
}

/// The terms on which a method is run, while a factor or a rate is sought.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Those of the question, with the term left open.
    Asked,
    /// The lower end, which is most often the answer; and then the highest value within the precision of it.
    LowerEnd,
    /// Ever higher values until there is an upper end, and then ever closer ones.
    BetweenEnds,
}

/// One way to prove or to refute. [`crate::methods`] lists them all.
#[derive(Debug)]
pub struct MethodInfo {
    pub(crate) name: &'static str,
    /// What a report calls it.
    pub(crate) title: &'static str,
    pub(crate) purpose: &'static str,
    pub(crate) applies_to: &'static str,
    /// Whether it applies to a pair with this left side.
    pub(crate) applies: fn(&Automaton) -> bool,
    /// Whether it runs over the Booleans beside saturation, which is complete there.
    pub(crate) helps_over_the_booleans: bool,
    /// Whether it runs where some weight is negative.
    pub(crate) takes_signs: bool,
    /// Whether it runs only if the user offers a loop.
    pub(crate) needs_loops: bool,
    pub(crate) family: Family,
    pub(crate) start: Start,
    /// A method for a smaller form of its problem, which must end before it starts.
    pub(crate) follows: Option<&'static Self>,
    pub(crate) ways: Ways,
    pub(crate) equality: Equality,
    pub(crate) is_for_a_verdict: bool,
    /// How it seeks a factor, given the left side. It is [`Aim::Asked`] if it can compute one.
    pub(crate) for_a_factor: fn(&Automaton, Direction) -> &'static [Aim],
    pub(crate) for_a_rate: &'static [Aim],
    pub(crate) for_a_ratio: &'static [Aim],
    /// At the lower end 0, a δ is a plain inclusion.
    pub(crate) for_a_delta: &'static [Aim],
    /// Whether it is among the likeliest to give an end of a rate or a ratio in this semiring.
    pub(crate) leads_for_growth: fn(Semiring) -> bool,
    pub(crate) run: fn(&Task<'_>, &mut Effort) -> Searched<()>,
}

impl MethodInfo {
    /// What a row leaves unsaid.
    pub(super) const USUAL: Self = Self {
        name: "",
        title: "",
        purpose: "",
        applies_to: "all automata",
        applies: |_| true,
        helps_over_the_booleans: false,
        takes_signs: false,
        needs_loops: false,
        family: Family::Other,
        start: Start::Race(Urgency::Patient),
        follows: None,
        ways: Ways::One,
        equality: Equality::Never,
        is_for_a_verdict: true,
        for_a_factor: |_, _| &[Aim::Asked],
        for_a_rate: &[Aim::LowerEnd, Aim::BetweenEnds],
        for_a_ratio: &[Aim::LowerEnd, Aim::BetweenEnds],
        for_a_delta: &[Aim::LowerEnd],
        leads_for_growth: |_| false,
        run: |_, _| Ok(()),
    };

    /// The name that [`crate::Options::only`] takes. It stays the same in later releases.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is for, in words.
    pub fn purpose(&self) -> &'static str {
        self.purpose
    }

    /// The automata that it applies to, in words.
    pub fn applies_to(&self) -> &'static str {
        self.applies_to
    }

    /// What a report calls one of its forms.
    pub(crate) fn label(&self, direction: Direction, is_tree: bool) -> String {
        let title = self.title;
        match (self.ways, direction) {
            (Ways::One, _) => title.to_owned(),
            (Ways::Matrices, _) => format!("{direction} {title}"),
            (Ways::Ends, _) if is_tree => format!("{title} from the leaves"),
            (Ways::Ends, Direction::Forward) => format!("{title} from the start"),
            (Ways::Ends, Direction::Backward) => format!("{title} from the end"),
        }
    }
}
