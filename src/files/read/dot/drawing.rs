//! What a graph shows, whatever machine it stands for: states, arrows and a start.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::graph::{Attributes, Graph};
use super::label::{Label, SPACED};
use super::tokens::Id;
use crate::error::Remedy;
use crate::files::fault::{Fault, Parsed};

/// The name of a node whose edges lead to the initial states, before its number.
const START: &str = "__start";
const FINAL_SHAPES: [&str; 2] = ["doublecircle", "doubleoctagon"];
/// The shapes that tools give to an ordinary state.
const PLAIN_SHAPES: [&str; 7] = ["", "circle", "ellipse", "oval", "octagon", "record", "mrecord"];
const MARKER_SHAPES: [&str; 4] = ["point", "none", "plaintext", "plain"];
/// The attributes that are read, and those that only lay a picture out or colour it.
const KNOWN_ATTRIBUTES: &str = "label shape peripheries style dir \
    color fillcolor fontcolor fontname fontsize labelfontsize penwidth arrowsize arrowhead \
    width height fixedsize margin regular pos lp rects group minlen len constraint weight \
    headport tailport labelangle labeldistance labelloc id class tooltip URL href";

pub(super) struct Node<'a> {
    pub name: Id<'a>,
    /// Its label, or else its name.
    pub caption: Label<'a>,
    pub is_final: bool,
}

pub(super) struct Arrow<'a> {
    /// Places among the states.
    pub ends: [usize; 2],
    pub label: Label<'a>,
}

/// What the labels of the states are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Captions {
    /// Each is empty, or its state's own name or number.
    Names,
    /// All differ, so they may be names or outputs.
    Distinct,
    /// Some occurs twice, so they are no names.
    Repeated,
    /// Each is a name and an output.
    Outputs,
}

pub(super) struct Drawing<'a> {
    pub states: Vec<Node<'a>>,
    pub initial: BTreeSet<usize>,
    pub arrows: Vec<Arrow<'a>>,
    pub captions: Captions,
    /// A shape that no kind of machine has, in words.
    pub oddity: Option<String>,
    /// The attributes that are neither read nor known to be decoration.
    pub skipped: BTreeSet<String>,
}

fn shape(attributes: &Attributes<'_>) -> String {
    attributes.text("shape").to_ascii_lowercase()
}

fn is_invisible(attributes: &Attributes<'_>) -> bool {
    attributes.text("style").contains("invis")
}

fn has_two_rings(attributes: &Attributes<'_>) -> bool {
    let rings = attributes.text("peripheries").parse::<u32>();
    rings.map_or_else(|_| FINAL_SHAPES.contains(&&*shape(attributes)), |rings| rings >= 2)
}

/// Whether an arrow from nowhere may have this label.
fn is_blank(label: &str) -> bool {
    label.trim().is_empty() || label.trim().eq_ignore_ascii_case("start")
}

impl Node<'_> {
    /// Whether `text` names this state, as AALpy and LearnLib do.
    fn is_called(&self, text: &str) -> bool {
        text == self.name.text || self.name.text.strip_prefix('s') == Some(text)
    }

    /// The output in a caption `{ name | output }` or `name / output`. In a record, any name will do.
    pub(super) fn output(&self, in_records: bool) -> Option<&str> {
        let text = self.caption.text.trim();
        let fields = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(text);
        let own = fields.strip_prefix(&*self.name.text).and_then(|rest| rest.strip_prefix('|'));
        let is_name = |name: &str| self.is_called(name) || name.parse::<u64>().is_ok();
        let in_a_field =
            || fields.split_once('|').filter(|parts| in_records || is_name(parts.0.trim()));
        let after_a_stroke = || text.split_once(SPACED).filter(|parts| is_name(parts.0));
        own.or_else(|| Some(after_a_stroke().or_else(in_a_field)?.1)).map(str::trim)
    }
}

fn captions(states: &[Node<'_>], has_records: bool) -> Captions {
    let is_name = |state: &Node<'_>| {
        let text = state.caption.text.trim();
        text.is_empty() || state.is_called(text) || state.is_called(&state.caption.text)
    };
    let mut seen = FxHashSet::default();
    if states.iter().all(is_name) {
        Captions::Names
    } else if states.iter().all(|state| state.output(has_records).is_some()) {
        Captions::Outputs
    } else if states.iter().all(|state| seen.insert(&state.caption.text)) {
        Captions::Distinct
    } else {
        Captions::Repeated
    }
}

/// For each node, whether it is only where an arrow to an initial state comes from.
fn markers(graph: &Graph<'_>) -> Parsed<Vec<bool>> {
    let looks_so = |(_, attributes): &(Id<'_>, Attributes<'_>)| {
        is_invisible(attributes)
            || MARKER_SHAPES.contains(&&*shape(attributes))
            || attributes.get("label").is_some_and(|label| label.text.is_empty())
                && !has_two_rings(attributes)
    };
    let is_named_so = |node: usize| graph.nodes[node].0.text.starts_with(START);
    let mut is_marker: Vec<_> = graph.nodes.iter().map(looks_so).collect();
    for edge in &graph.edges {
        let [from, to] = edge.ends;
        if is_named_so(to) {
            let cause = format!("{START} marks the initial state, and no edge may lead to it");
            return Err(Fault::at(edge.token, cause));
        }
        is_marker[to] = false;
        is_marker[from] &= edge.attributes.text("label").trim().is_empty();
    }
    Ok(is_marker.into_iter().zip(0..).map(|(looks, node)| looks || is_named_so(node)).collect())
}

impl<'a> Drawing<'a> {
    fn skip_unknown(&mut self, attributes: &Attributes<'_>) {
        let is_unknown = |key: &&str| !KNOWN_ATTRIBUTES.split(' ').any(|known| known == *key);
        self.skipped.extend(attributes.keys().filter(is_unknown).map(str::to_owned));
    }

    /// Adds the states. Returns the place of each node among them.
    fn add_states(&mut self, graph: &Graph<'a>) -> Parsed<Vec<Option<usize>>> {
        let (mut places, mut shapes, mut has_records) = (Vec::new(), BTreeSet::new(), false);
        for ((name, attributes), is_marker) in graph.nodes.iter().zip(markers(graph)?) {
            places.push((!is_marker).then_some(self.states.len()));
            if is_marker {
                continue;
            }
            let label = attributes.get("label").filter(|label| label.text != "\\N").unwrap_or(name);
            // A state's label in rich HTML is compared as it is written.
            let written = || Label { text: label.text.clone(), break_at: None, token: label.token };
            let caption = Label::of(label).unwrap_or_else(|_| written());
            let (shape, is_final) = (shape(attributes), has_two_rings(attributes));
            has_records |= shape.ends_with("record");
            if !is_final {
                shapes.insert(Some(shape).filter(|shape| !PLAIN_SHAPES.contains(&&**shape)));
            }
            self.skip_unknown(attributes);
            self.states.push(Node { name: name.clone(), caption, is_final });
        }
        if let Some(Some(shape)) = shapes.last().filter(|_| shapes.len() > 1) {
            self.oddity = Some(format!("the shape {shape} of some states"));
        }
        self.captions = captions(&self.states, has_records);
        Ok(places)
    }

    fn add_arrows(&mut self, graph: &Graph<'a>, places: &[Option<usize>]) -> Parsed<()> {
        for edge in &graph.edges {
            let (attributes, text) = (&edge.attributes, edge.attributes.text("label"));
            let [from, Some(to)] = edge.ends.map(|node| places[node]) else { continue };
            let Some(from) = from else {
                self.initial.insert(to);
                if !is_blank(text) {
                    self.skipped.insert(format!("label={text:.60?} of the start arrow"));
                }
                continue;
            };
            let label = match attributes.get("label").filter(|_| !text.is_empty()) {
                Some(label) => Label::of(label)?,
                None if is_invisible(attributes) => continue,
                None => return Err(Fault::at(edge.token, "expected a label on this edge")),
            };
            if let Some(way) = attributes.get("dir").filter(|way| way.text != "forward") {
                let cause = "this arrow is not drawn as it is written; write it in its direction";
                return Err(Fault::at(way.token, cause));
            }
            let styles = ["dashed", "dotted", "invis"].into_iter();
            let styles = styles.filter(|style| attributes.text("style").contains(style));
            self.skipped.extend(styles.map(|style| format!("style={style}")));
            self.skip_unknown(attributes);
            self.arrows.push(Arrow { ends: [from, to], label });
        }
        Ok(())
    }

    /// `initial` names the initial state, for a graph that marks none.
    pub(super) fn of(graph: &Graph<'a>, initial: Option<&str>) -> Parsed<Self> {
        let mut drawing = Self {
            states: Vec::new(),
            initial: BTreeSet::new(),
            arrows: Vec::new(),
            captions: Captions::Names,
            oddity: None,
            skipped: BTreeSet::new(),
        };
        let places = drawing.add_states(graph)?;
        drawing.add_arrows(graph, &places)?;
        if drawing.initial.is_empty() {
            let unmarked =
                "expected an edge from __start0 or from a point, which marks the initial state";
            let name = initial.ok_or_else(|| Fault::whole(unmarked).mended_by(Remedy::Initial))?;
            let state = drawing.states.iter().position(|state| state.name.text == name);
            drawing.initial.insert(state.ok_or_else(|| Fault::no_initial_state(name))?);
        }
        Ok(drawing)
    }
}
