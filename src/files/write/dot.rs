//! Graphviz: one automaton, or two side by side with the evidence between them.
//! Nodes have generated names, and a user's names occur only inside escaped labels.

use std::collections::BTreeSet;
use std::io::{self, Write};

use simatrix_formats::Rational;

use super::escape;
use crate::automaton::{Automaton, State, Symbol, entry};

const STYLE: &str = "  fontname=Helvetica; labelloc=t;
  node [shape=ellipse, fontname=Helvetica, fontsize=12];
  edge [fontname=Helvetica, fontsize=10, arrowsize=0.7];";
const MARKED: &str = ", color=\"#c0392b\", fontcolor=\"#c0392b\", penwidth=2";
const RELATED: &str =
    "style=dashed, color=\"#2a6fbb\", fontcolor=\"#2a6fbb\", constraint=false, arrowhead=vee";

/// What to show on a pair of automata.
#[derive(Default)]
pub(crate) struct Marks {
    pub title: String,
    /// A left state, a right state and their entry in a simulation matrix.
    pub related: Vec<(State, State, Rational)>,
    /// For each side, the indices of the rules to highlight.
    pub rules: [BTreeSet<usize>; 2],
}

/// Graphviz fails on a very long label, so one of more characters loses its middle.
const LONGEST_LABEL: usize = 200;

/// A quoted label in which nothing has a meaning to Graphviz.
fn label(text: &str) -> String {
    let mut characters: Vec<_> = text.chars().collect();
    if characters.len() > LONGEST_LABEL {
        characters.splice(LONGEST_LABEL / 2..characters.len() - LONGEST_LABEL / 2, ['…']);
    }
    let text = String::from_iter(characters);
    format!(
        "\"{}\"",
        escape(&text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    )
}

fn body(
    automaton: &Automaton,
    side: char,
    marked: &BTreeSet<usize>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let one = automaton.semiring().one();
    let weighted = |text: &str, weight: &Rational| match (text, *weight == one) {
        (_, true) => label(text),
        ("", false) => label(&weight.to_string()),
        _ => label(&format!("{text} : {weight}")),
    };
    let emphasis = |on: bool| if on { MARKED } else { "" };
    let on_run: BTreeSet<_> = marked.iter().map(|rule| automaton.rules()[*rule].state).collect();
    for state in automaton.states() {
        let end =
            if automaton.is_tree() { None } else { entry(automaton.leaf(Symbol::END), state) };
        let text = weighted(&automaton.name(state), end.unwrap_or(&one));
        let rings = 1 + usize::from(end.is_some());
        writeln!(
            out,
            "  {side}{} [label={text}, peripheries={rings}{}];",
            state.0,
            emphasis(on_run.contains(&state))
        )?;
    }
    for (State(state), weight) in automaton.initial() {
        writeln!(
            out,
            "  {side}i{state} [shape=point, style=invis];\n  {side}i{state} -> {side}{state} [label={}];",
            weighted("", weight)
        )?;
    }
    for (index, rule) in automaton.rules().iter().enumerate() {
        let (from, style) = (rule.state.0, emphasis(marked.contains(&index)));
        let text = weighted(automaton.alphabet().name(rule.symbol), &rule.weight);
        if automaton.is_tree() {
            writeln!(out, "  {side}r{index} [shape=box, height=0.3, label={text}{style}];")?;
            writeln!(out, "  {side}{from} -> {side}r{index} [arrowhead=none{style}];")?;
            for (child, position) in rule.children.iter().zip(1..) {
                writeln!(
                    out,
                    "  {side}r{index} -> {side}{} [label=\"{position}\"{style}];",
                    child.0
                )?;
            }
        } else if let Some(to) = rule.children.first() {
            // Loops on the left side of a pair keep clear of the edges to the right side.
            let port = if side == 'a' && *to == rule.state { ":w" } else { "" };
            writeln!(out, "  {side}{from}{port} -> {side}{}{port} [label={text}{style}];", to.0)?;
        }
    }
    Ok(())
}

pub(super) fn write(automaton: &Automaton, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "digraph automaton {{\n  rankdir=LR;\n{STYLE}")?;
    body(automaton, 's', &BTreeSet::new(), out)?;
    writeln!(out, "}}")
}

pub(crate) fn write_pair(
    left: &Automaton,
    right: &Automaton,
    marks: &Marks,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(
        out,
        "digraph pair {{\n  nodesep=0.6; newrank=true;\n{STYLE}\n  label={};",
        label(&marks.title)
    )?;
    for (automaton, name, side, marked) in
        [(left, "left", 'a', &marks.rules[0]), (right, "right", 'b', &marks.rules[1])]
    {
        writeln!(
            out,
            "subgraph cluster_{name} {{\n  label=\"{name}\"; color=gray; style=rounded; margin=20;"
        )?;
        writeln!(out, "  {name} [shape=point, style=invis];")?;
        body(automaton, side, marked, out)?;
        writeln!(out, "}}")?;
    }
    // An unseen edge between the clusters keeps the left on the left.
    writeln!(out, "  {{ rank=same; left -> right [style=invis]; }}")?;
    for (from, to, weight) in &marks.related {
        writeln!(
            out,
            "  a{} -> b{} [label={}, {RELATED}];",
            from.0,
            to.0,
            label(&weight.to_string())
        )?;
    }
    writeln!(out, "}}")
}
