//! Writes a refutation.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::{FORMAT, LATEST};
use crate::automaton::{HOLE, Node};
use crate::error::{Error, Result};
use crate::evidence::{Growth, GrowthProposal, Input, Law, Refutation, Terms, Witness};
use crate::files::links::{write_chain, write_start};
use crate::files::totals::write_set;
use crate::files::write::json::list;
use crate::files::{escape, write_file};

fn node_json(symbol: &str, children: impl Iterator<Item = Option<usize>>) -> Value {
    [json!(symbol)].into_iter().chain(children.map(|child| json!(child))).collect()
}

impl Witness {
    pub(crate) fn json(&self) -> Value {
        let mut object = match self.input() {
            Input::Word(word) => json!({"word": word}),
            Input::Tree(nodes) => {
                let node = |(symbol, children): &(String, Vec<usize>)| {
                    node_json(symbol, children.iter().copied().map(Some))
                };
                json!({"tree": nodes.iter().map(node).collect::<Value>()})
            }
            Input::Pumped { prefix, cycle, times, suffix } => {
                let times = times.to_string();
                json!({"pumped": {"prefix": prefix, "loop": cycle, "times": times, "suffix": suffix}})
            }
        };
        object["left"] = json!(self.left().to_string());
        object["right"] = json!(self.right().to_string());
        object
    }
}

fn write_growth(out: &mut impl Write, growth: &Growth) -> io::Result<()> {
    let GrowthProposal { lasso, terms, law, scale, chain } = growth.proposal();
    match law {
        Law::Geometric { gain } => write!(out, "{{\"law\": \"geometric\", \"gain\": \"{gain}\"")?,
        Law::Linear => write!(out, "{{\"law\": \"linear\"")?,
        Law::Asymptotic { gain } => write!(out, "{{\"law\": \"asymptotic\", \"gain\": \"{gain}\"")?,
        Law::Limit { .. } => {
            Err(io::Error::other("only the lower end of a factor rests on this law"))?
        }
    }
    terms.spelled().try_for_each(|(key, value)| write!(out, ", \"{key}\": \"{value}\""))?;
    writeln!(out, ", \"scale\": \"{scale}\",")?;
    for (key, nodes) in [("nodes", &lasso.nodes), ("prefix", &lasso.prefix), ("loop", &lasso.cycle)]
    {
        let node = |node: &Node| {
            let children =
                node.children.iter().map(|child| (*child != HOLE).then_some(*child as usize));
            node_json(growth.alphabet().name(node.symbol), children)
        };
        writeln!(
            out,
            " \"{key}\": {},",
            escape(&nodes.iter().map(node).collect::<Value>().to_string())
        )?;
    }
    write!(out, " \"suffix\": {},\n ", lasso.suffix)?;
    write_chain(out, "chain", &growth.sides()[0], chain, &growth.sides()[1])?;
    out.write_all(b"}")
}

impl Refutation {
    fn version(&self) -> u32 {
        let is_late = |own: &GrowthProposal| {
            own.terms != Terms::default() || matches!(own.law, Law::Asymptotic { .. })
        };
        let has_a_late_law = self.growth().map(Growth::proposal).is_some_and(is_late);
        let has_late_terms = self.terms().ratio.is_some() || self.terms().delta.is_some();
        if self.reductions().is_some() || self.set().is_some() || has_late_terms || has_a_late_law {
            LATEST
        } else {
            1
        }
    }

    /// Writes the refutation to a file, whole or not at all.
    pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<()> {
        write_file(path.as_ref(), |out| self.write(out))
    }

    /// Writes the refutation as JSON.
    pub fn write(&self, out: impl Write) -> Result<()> {
        let out = &mut io::BufWriter::with_capacity(1 << 16, out);
        let mut write = || {
            write_start(
                out,
                (FORMAT, self.version()),
                self.negation().name(),
                self.terms(),
                &self.inputs()[0].origin().reading,
            )?;
            write!(out, "\"witness\": {}", escape(&self.witness().json().to_string()))?;
            if let Some(both) = self.reductions() {
                out.write_all(b",\n ")?;
                list(out, "reductions", both.iter(), |out, own| own.write_reduction(out))?;
            }
            if let Some(growth) = self.growth() {
                out.write_all(b",\n \"growth\": ")?;
                write_growth(out, growth)?;
            }
            self.set().map_or(Ok(()), |set| write_set(out, set, self.sides()))?;
            out.write_all(b"}\n")?;
            out.flush()
        };
        write().map_err(|error| Error::io("the output", error))
    }
}
