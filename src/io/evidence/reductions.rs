//! The key `reductions`: the steps from the user's automata to those that the evidence is about.

use std::io::{self, Write};

use simatrix_kernel::ReductionData;

use super::Unusable;
use super::certificate::{RawCertificate, write_reduction};
use crate::automaton::{Automaton, AutomatonExt};
use crate::evidence::{ComparedPair, Theorem};
use crate::io::fault::Fault;
use crate::io::read::json::Scalar;
use crate::io::write::json;

/// Two for each step. A side that a step leaves as it is has none.
pub(super) type RawReductions<'a> = Vec<Option<RawCertificate<'a>>>;

/// Some steps of reductions, and the automata that they end at.
pub(super) struct Reduced {
    pub steps: Vec<[ReductionData; 2]>,
    pub left: Automaton,
    pub right: Automaton,
}

/// Reads the reductions of a `pair` in a file of this `version`. A fault of the whole is put at `place`.
pub(super) fn read(
    raw: &RawReductions<'_>,
    pair: &ComparedPair,
    version: u32,
    place: Scalar<'_>,
) -> Result<Reduced, Unusable> {
    let (raw_steps, []) = raw.as_chunks::<2>() else {
        let cause = "expected two reductions for each step, of the left and of the right";
        return Err(Fault::at(place.token(), cause).into());
    };
    let (mut left, mut right) = (pair.left().clone(), pair.right().clone());
    let mut steps = Vec::new();
    for [of_the_left, of_the_right] in raw_steps {
        let mut follows_a_removal = false;
        for reduction in of_the_left.iter().chain(of_the_right) {
            follows_a_removal |= version >= 3 && reduction.follows_a_removal()?;
        }
        (left, right) = if follows_a_removal {
            left.align(&right)?
        } else {
            left.align_with_silent_steps(&right)?
        };
        steps.push([
            reduce(&mut left, of_the_left.as_ref())?,
            reduce(&mut right, of_the_right.as_ref())?,
        ]);
    }
    Ok(Reduced { steps, left, right })
}

/// Reads the reduction of a `side`, and replaces that by the automaton which the reduction holds.
fn reduce(
    side: &mut Automaton,
    raw: Option<&RawCertificate<'_>>,
) -> Result<ReductionData, Unusable> {
    let Some(raw) = raw else { return Ok(ReductionData::Same) };
    let (reduction, reduced) = raw.as_reduction_of(side)?;
    *side = reduced;
    Ok(reduction)
}

/// Writes a comma and the reductions of a `theorem`, if it has any.
pub(super) fn write(out: &mut impl Write, theorem: &Theorem) -> io::Result<()> {
    if theorem.reductions().is_empty() {
        return Ok(());
    }
    out.write_all(b",\n ")?;
    let all = theorem.reductions().iter().flat_map(|step| [&step.left, &step.right]);
    json::list(out, "reductions", all, |out, reduction| write_reduction(out, reduction))
}
