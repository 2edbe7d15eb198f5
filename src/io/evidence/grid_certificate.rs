//! Certificates that rest on a grid, and so have no chain.

use std::io::{self, Write};

use serde::Deserialize;
use simatrix_backends::Budget;
use simatrix_kernel::{Curve, GridCertificateData};

use super::certificate::{FORMAT, require_latest_version};
use super::grid::{RawGrid, write_curve};
use super::header::{one_of, write_start};
use super::reductions::{self, RawReductions, Reduced};
use super::slack::RawSlack;
use super::{Unusable, VERSION_WITH_GRIDS};
use crate::automaton::AutomatonExt;
use crate::evidence::{Claim, ComparedPair, Side, Slack, Statement, Theorem};
use crate::io::read::json::{Scalar, parse};

/// Any other parameter would be ignored, so no other key is allowed.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RawGridCertificate<'a> {
    #[serde(borrow)]
    claim: Scalar<'a>,
    factor: Option<Scalar<'a>>,
    delta: Option<Scalar<'a>>,
    length: Option<u32>,
    grid: RawGrid<'a>,
    #[serde(default)]
    reductions: RawReductions<'a>,
    #[serde(rename = "format")]
    _format: Scalar<'a>,
    #[serde(rename = "version")]
    _version: Scalar<'a>,
    #[serde(rename = "reading")]
    _reading: Option<Scalar<'a>>,
    #[serde(rename = "construction")]
    _construction: Option<Scalar<'a>>,
}

/// Reads the `text` of such a certificate about this `pair`.
pub(super) fn read(
    text: &str,
    pair: &ComparedPair,
    budget: &Budget,
) -> Result<GridCertificateData, Unusable> {
    require_latest_version(text, "a grid")?;
    let raw: RawGridCertificate<'_> = parse(text)?;
    let claim = one_of(raw.claim, &[("included", Claim::Included)])?;
    let slack = RawSlack { factor: raw.factor, delta: raw.delta, ..RawSlack::default() };
    let slack = Slack { length: raw.length, ..slack.read(pair.left().semiring())? };

    let Reduced { steps, left, right } =
        reductions::read(&raw.reductions, pair, VERSION_WITH_GRIDS, raw.claim)?;
    let (left, right) = left.align(&right)?;
    let grid = raw.grid.read(
        &ComparedPair::new(&left, &right)?,
        raw.length,
        Side::Left,
        raw.claim,
        budget,
    )?;
    let spacing = raw.grid.spacing(raw.claim)?;
    Ok(GridCertificateData {
        statement: Statement { claim, slack },
        reductions: steps,
        grid,
        spacing,
    })
}

/// Writes a `theorem` that rests on this `curve`.
pub(super) fn write(out: &mut impl Write, theorem: &Theorem, curve: &Curve) -> io::Result<()> {
    write_start(out, FORMAT, VERSION_WITH_GRIDS, theorem.claim().name(), theorem)?;
    write_curve(out, curve.grid(), curve.spacing())?;
    reductions::write(out, theorem)?;
    out.write_all(b"}\n")
}
