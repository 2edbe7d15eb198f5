//! The grammar of the DOT language, with the attributes that an automaton needs. The crate
//! graphviz-rust refuses LearnLib's HTML labels and names outside ASCII, and gives no places.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tokens::{Id, Tokens};
use crate::files::fault::{Fault, Parsed};

const MOST_NESTED: usize = 64;
const GROUP: &str = "an edge to or from a group of nodes is not read; write each edge by itself";

#[derive(Clone, Default)]
pub(super) struct Attributes<'a> {
    pub label: Option<Id<'a>>,
    pub shape: Option<Id<'a>>,
    pub peripheries: Option<Id<'a>>,
}

pub(super) struct Edge<'a> {
    /// Places among the nodes.
    pub ends: [usize; 2],
    pub label: Option<Id<'a>>,
    /// Where it is written.
    pub token: &'a str,
}

#[derive(Default)]
pub(super) struct Graph<'a> {
    pub nodes: Vec<(Id<'a>, Attributes<'a>)>,
    pub edges: Vec<Edge<'a>>,
    places: FxHashMap<Cow<'a, str>, usize>,
}

/// Lets any lists of attributes that come next change `attributes`.
fn lists<'a>(tokens: &mut Tokens<'a>, attributes: &mut Attributes<'a>) -> Parsed<()> {
    while tokens.eat("[") {
        while !tokens.eat("]") {
            let key = tokens.id()?;
            tokens.expect("=")?;
            let value = Some(tokens.id()?);
            match &*key.text {
                "label" => attributes.label = value,
                "shape" => attributes.shape = value,
                "peripheries" => attributes.peripheries = value,
                _ => {}
            }
            let _ = tokens.eat(",") || tokens.eat(";");
        }
    }
    Ok(())
}

impl<'a> Graph<'a> {
    /// The place of a node, after any port. A node gets the defaults of its first mention.
    fn node(
        &mut self,
        id: Id<'a>,
        tokens: &mut Tokens<'a>,
        defaults: &Attributes<'a>,
    ) -> Parsed<usize> {
        while tokens.eat(":") {
            tokens.id()?;
        }
        Ok(*self.places.entry(id.text.clone()).or_insert_with(|| {
            self.nodes.push((id, defaults.clone()));
            self.nodes.len() - 1
        }))
    }

    /// A statement that starts with a name: an attribute of the graph, nodes, or edges.
    fn named(
        &mut self,
        tokens: &mut Tokens<'a>,
        [of_nodes, of_edges]: &[Attributes<'a>; 2],
    ) -> Parsed<()> {
        let first = tokens.id()?;
        if tokens.eat("=") {
            return tokens.id().map(drop);
        }
        let (token, mut group) = (first.token, vec![self.node(first, tokens, of_nodes)?]);
        while tokens.eat(",") {
            group.push(self.node(tokens.id()?, tokens, of_nodes)?);
        }
        let mut path = group[..1].to_vec();
        while tokens.eat("->") {
            if group.len() > 1 || tokens.eat("{") || tokens.eat("subgraph") {
                return Err(Fault::at(token, GROUP));
            }
            path.push(self.node(tokens.id()?, tokens, of_nodes)?);
        }
        let mut own = if path.len() > 1 { of_edges.clone() } else { Attributes::default() };
        lists(tokens, &mut own)?;
        self.edges.extend(path.windows(2).map(|ends| Edge {
            ends: [ends[0], ends[1]],
            label: own.label.clone(),
            token,
        }));
        for node in group.into_iter().filter(|_| path.len() == 1) {
            let (old, new) = (&mut self.nodes[node].1, own.clone());
            old.label = new.label.or(old.label.take());
            old.shape = new.shape.or(old.shape.take());
            old.peripheries = new.peripheries.or(old.peripheries.take());
        }
        Ok(())
    }

    /// The statements up to the closing brace, given the defaults for nodes and for edges.
    fn block(
        &mut self,
        tokens: &mut Tokens<'a>,
        mut defaults: [Attributes<'a>; 2],
        depth: usize,
    ) -> Parsed<()> {
        if depth > MOST_NESTED {
            return Err(tokens
                .expected(&format!("subgraphs at most {MOST_NESTED} deep, which is the limit")));
        }
        if !tokens.eat("{") {
            tokens.id()?;
            tokens.expect("{")?;
        }
        while !tokens.eat("}") {
            if tokens.eat("node") {
                lists(tokens, &mut defaults[0])?;
            } else if tokens.eat("edge") {
                lists(tokens, &mut defaults[1])?;
            } else if tokens.eat("graph") {
                lists(tokens, &mut Attributes::default())?;
            } else if tokens.eat("subgraph") || tokens.rest().starts_with('{') {
                self.block(tokens, defaults.clone(), depth + 1)?;
                if tokens.rest().starts_with("->") {
                    return Err(Fault::at(&tokens.rest()[..2], GROUP));
                }
            } else {
                self.named(tokens, &defaults)?;
            }
            tokens.eat(";");
        }
        Ok(())
    }

    pub(super) fn parse(text: &'a str) -> Parsed<Self> {
        let (tokens, mut graph) = (&mut Tokens::new(text), Self::default());
        let is_strict = tokens.eat("strict");
        tokens.expect("digraph")?;
        graph.block(tokens, Default::default(), 0)?;
        if !tokens.rest().is_empty() {
            return Err(tokens.expected("one graph, and nothing after it"));
        }
        let mut seen = FxHashSet::default();
        match graph.edges.iter().find(|edge| is_strict && !seen.insert(edge.ends)) {
            Some(edge) => Err(Fault::at(
                edge.token,
                "a strict graph merges this edge with an earlier one; remove the word strict",
            )),
            None => Ok(graph),
        }
    }
}
