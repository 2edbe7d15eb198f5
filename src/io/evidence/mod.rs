//! Certificates and refutations as JSON files. docs/certificates.md describes the formats.
//!
//! Reading only turns names into indices. It decides nothing: the result is plain data, which the
//! kernel then checks. Writing uses the lowest version of a format that can hold the evidence.

mod certificate;
mod chain;
mod directions;
mod grid;
mod grid_certificate;
mod header;
mod inputs;
mod law;
mod reductions;
mod refutation;
mod slack;
mod symbols;
mod totals;

use std::io::{self, BufWriter, Write};

use simatrix_backends::Budget;

use super::decode::Text;
use super::fault::Fault;
use super::read::json::Style;
use crate::error::{Error, Result};
use crate::evidence::{ComparedPair, Flaw, Rejection};

#[cfg(feature = "cli")]
pub(crate) use directions::may_have_a_length;
pub(crate) use directions::{Part, parts};

/// The version of both formats that has grids, lengths and both directions.
const VERSION_WITH_GRIDS: u32 = 4;
/// Negative weights are read, and left to the checker.
const SIGNED: Style = Style { signed: true, comma: None };
/// Evidence can be hundreds of megabytes, in many small pieces.
const WRITE_BUFFER_BYTES: usize = 1 << 16;

/// Why a file yields no evidence to check.
enum Unusable {
    /// It is not a file of this format.
    Malformed(Fault),
    /// It names parts that cannot be built, such as the automata for a loop that is empty.
    Rejected(Rejection),
    /// The automata cannot be brought into the form that it is about.
    Failed(Error),
}

impl From<Fault> for Unusable {
    fn from(fault: Fault) -> Self {
        Self::Malformed(fault)
    }
}

impl From<Rejection> for Unusable {
    fn from(rejection: Rejection) -> Self {
        Self::Rejected(rejection)
    }
}

impl From<Flaw> for Unusable {
    fn from(flaw: Flaw) -> Self {
        Self::Rejected(flaw.into())
    }
}

impl From<Error> for Unusable {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// The content of a file, or the reason for rejecting a well-formed file before its check.
pub(crate) type Content = std::result::Result<simatrix_kernel::Evidence, Rejection>;

/// Reads a `part` of a `file` as a certificate or a refutation about this `pair`.
pub(crate) fn read_evidence(
    file: &Text,
    part: Part<'_>,
    pair: &ComparedPair,
    budget: &Budget,
) -> Result<Content> {
    if !refutation::is_refutation(part.text) {
        return read_certificate(file, part, pair, budget);
    }
    let data = refutation::read(part.text, pair, budget);
    content(file, data.map(|data| simatrix_kernel::Evidence::Refutation(Box::new(data))))
}

/// The same for a certificate. A refutation is a malformed certificate.
pub(crate) fn read_certificate(
    file: &Text,
    part: Part<'_>,
    pair: &ComparedPair,
    budget: &Budget,
) -> Result<Content> {
    if part.has_a_grid {
        let data = grid_certificate::read(part.text, pair, budget);
        return content(
            file,
            data.map(|data| simatrix_kernel::Evidence::GridCertificate(Box::new(data))),
        );
    }
    let data = certificate::read(part.text, pair);
    content(file, data.map(|data| simatrix_kernel::Evidence::Certificate(Box::new(data))))
}

fn content(
    text: &Text,
    read: std::result::Result<simatrix_kernel::Evidence, Unusable>,
) -> Result<Content> {
    match read {
        Ok(evidence) => Ok(Ok(evidence)),
        Err(Unusable::Rejected(rejection)) => Ok(Err(rejection)),
        Err(Unusable::Malformed(fault)) => Err(text.blame(fault)),
        Err(Unusable::Failed(error)) => Err(error),
    }
}

/// A `reduction` as it stands in a file.
#[cfg(feature = "cli")]
pub(crate) fn reduction_as_json(reduction: &crate::evidence::Reduction) -> Result<String> {
    let mut bytes = Vec::new();
    write_buffered(&mut bytes, |out| certificate::write_reduction(out, reduction))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Lets `write` fill a buffer in front of `out`, and flushes that.
fn write_buffered<W: Write>(
    out: W,
    write: impl FnOnce(&mut BufWriter<W>) -> io::Result<()>,
) -> Result<()> {
    let mut buffer = BufWriter::with_capacity(WRITE_BUFFER_BYTES, out);
    write(&mut buffer).and_then(|()| buffer.flush()).map_err(|error| Error::io("the output", error))
}
