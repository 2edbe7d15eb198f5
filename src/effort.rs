//! How far a search got. A search fills this in as it goes, so it is there however the search ends.

use std::fmt;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Effort {
    /// The solver that was asked last.
    pub solver: Option<String>,
    /// How its answer became a fact, or what became of it.
    pub remark: Option<String>,
    /// That an outside solver gave up or broke down, in a sentence.
    pub trouble: Option<String>,
    /// Whether the solver that the user chose was asked.
    pub has_asked: bool,
    /// The problem whose solution is the proof that it found.
    pub recipe: Option<Box<crate::recipe::Recipe>>,
    counts: Vec<(&'static str, usize)>,
}

impl Effort {
    /// Sets a count such as `columns`, `pairs` or `d`.
    pub(crate) fn count(&mut self, name: &'static str, value: usize) {
        match self.counts.iter_mut().find(|count| count.0 == name) {
            Some(count) => count.1 = value,
            None => self.counts.push((name, value)),
        }
    }

    pub(crate) fn counts(&self) -> &[(&'static str, usize)] {
        &self.counts
    }
}

impl fmt::Display for Effort {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = self.counts.iter().map(|(name, value)| format!("{name} = {value}"));
        let parts = counts
            .chain(self.solver.iter().map(|solver| format!("solver {solver}")))
            .chain(self.remark.clone());
        out.write_str(&parts.collect::<Vec<_>>().join(", "))
    }
}
