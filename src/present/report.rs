//! A report as people read it: a headline, the evidence, and the methods that were used.

use std::fmt;

use super::{bounds, growth, matrix, replay, run, witness};
use crate::attempt::Limit;
use crate::evidence::{Conclusion, Verdict};
use crate::io::escape;
use crate::questions::{Prospect, Report};

impl Report {
    /// What the verdict means, in a sentence.
    pub fn headline(&self) -> String {
        if let Some(parameter) = self.sought {
            return bounds::headline(self, parameter)
                .unwrap_or_else(|| self.no_method_has("found an upper bound"));
        }
        match &self.conclusion {
            Conclusion::Proved(certificate) => certificate.to_string(),
            Conclusion::Refuted(refutation) => refutation.to_string(),
            Conclusion::MatrixFound(certificate) => {
                format!("there is a simulation matrix, so {certificate}")
            }
            Conclusion::NoMatrix(Some(refutation)) => {
                format!("there is no such matrix, and {refutation}")
            }
            Conclusion::NoMatrix(None) => {
                let source = if self.is_proved() { "" } else { "the solver says that " };
                format!("{source}there is no such matrix, which says nothing about inclusion")
            }
            Conclusion::Bounded(_)
            | Conclusion::RefutedWithSilenceAsLetter(_)
            | Conclusion::Open => self.no_method_has("answered"),
        }
    }

    /// That no method has `achieved` something. It blames the limits only if one of them was in the way.
    fn no_method_has(&self, achieved: &str) -> String {
        let has_met_a_limit = Limit::ALL.into_iter().any(|limit| self.has_met(limit));
        match self.circumstances.as_ref().map(|search| search.prospect) {
            Some(Prospect::NoMethod) => "none of the chosen methods applies".to_owned(),
            Some(Prospect::Possible) | None if has_met_a_limit => {
                format!("no method {achieved} within the limits")
            }
            _ => format!("no method {achieved}"),
        }
    }

    /// The lines under the headline. They end with the methods that decided, or with all if none did.
    pub(crate) fn details(&self) -> String {
        self.details_with_hint("")
    }

    /// The same, with a `hint` on how to ask about both directions wherever it covers only one.
    pub(crate) fn details_with_hint(&self, hint: &str) -> String {
        let is_open = self.verdict() == Verdict::Unknown;
        let label = if is_open { "tried" } else { "by" };
        let mut text = self.evidence_in_words();
        text.extend(self.directions_in_words(hint));
        for attempt in self.attempts().iter().filter(|attempt| is_open || attempt.is_decisive()) {
            text += &format!("  {label} {}\n", escape(&attempt.to_string()));
        }
        text
    }

    /// Which directions it covers, where that is in doubt.
    fn directions_in_words(&self, hint: &str) -> Option<String> {
        if !self.covers_both_directions() {
            let line = format!("  this covers one direction, the left against the right{hint}\n");
            return self.is_about_privacy.then_some(line);
        }
        let worse = match (self.negative_evidence(), self.is_converse()) {
            (None, _) => "",
            (Some(_), false) => ", and the worse is the left against the right",
            (Some(_), true) => {
                ", and the worse is the converse: above, the left is the second automaton"
            }
        };
        Some(format!("  this covers both directions{worse}\n"))
    }

    fn evidence_in_words(&self) -> String {
        if let Some(parameter) = self.sought {
            return bounds::evidence(self, parameter);
        }
        if let Some((_, members)) = self.set() {
            return bounds::members(members);
        }
        let mut text = self.witness().map(witness::weights).unwrap_or_default();
        if let Some(found) = &self.hidden_loop {
            text += &format!("  no factor is enough, as {}:\n", growth::reason(found, false));
            text += &growth::parts(found, false);
        }
        text.extend(self.replay().as_deref().map(replay::as_table));
        text.extend(self.run().as_deref().map(run::as_table));
        if self.verdict() == Verdict::Found {
            text.extend(self.certificate().and_then(matrix::matrix));
        }
        text.extend(matrix::strategy(self.strategy()));
        text
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = self.verdict().to_string().replace('-', " ");
        out.write_str(format!("{verdict}: {}\n{}", self.headline(), self.details()).trim_end())
    }
}
