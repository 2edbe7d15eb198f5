//! How far a long piece of work has come.

use std::fmt;

use crate::evidence::Measure;
use crate::files::{Rounding, short_weight};
use crate::semiring::Weight;

/// What [`crate::Options::progress`] is shown. It prints as one line.
#[derive(Debug, Clone)]
pub struct Progress {
    /// The names of the methods that are at work.
    pub running: String,
    /// While a factor or a rate is sought: one that is known to be needed.
    pub lower: Option<Weight>,
    /// One that is known to be enough.
    pub upper: Option<Weight>,
    pub(super) measure: Option<Measure>,
}

impl fmt::Display for Progress {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(measure) = self.measure {
            let [lower, upper] =
                [(&self.lower, Rounding::Down), (&self.upper, Rounding::Up)].map(|(end, way)| {
                    end.as_ref().map_or("?".to_owned(), |end| short_weight(end, way))
                });
            write!(out, "{} from {lower} to {upper}: ", measure.name())?;
        }
        out.write_str(&self.running)
    }
}
