//! The grammar of the DOT language. The crate
//! graphviz-rust refuses LearnLib's HTML labels and names outside ASCII, and gives no places.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tokens::{Id, Tokens};
use crate::files::fault::{Fault, Parsed};

const MOST_NESTED: usize = 64;
const MOST_ATTRIBUTES: usize = 64;
const GROUP: &str = "an edge to or from a group of nodes is not read; write each edge by itself";

/// Keys with their values. Of two with one key, the later counts.
#[derive(Clone, Default)]
pub(super) struct Attributes<'a>(Vec<(Cow<'a, str>, Id<'a>)>);

impl<'a> Attributes<'a> {
    pub(super) fn get(&self, key: &str) -> Option<&Id<'a>> {
        self.0.iter().find(|entry| entry.0 == key).map(|entry| &entry.1)
    }

    /// The value of `key`, which is empty if there is none.
    pub(super) fn text(&self, key: &str) -> &str {
        self.get(key).map_or("", |value| &value.text)
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|entry| &*entry.0)
    }

    fn set(&mut self, (key, value): (Cow<'a, str>, Id<'a>)) -> Parsed<()> {
        self.0.retain(|entry| entry.0 != key);
        if self.0.len() == MOST_ATTRIBUTES {
            let cause =
                format!("expected at most {MOST_ATTRIBUTES} attributes, which is the limit");
            return Err(Fault::at(value.token, cause));
        }
        self.0.push((key, value));
        Ok(())
    }
}

pub(super) struct Edge<'a> {
    /// Places among the nodes.
    pub ends: [usize; 2],
    pub attributes: Attributes<'a>,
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
            attributes.set((key.text, tokens.id()?))?;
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
            attributes: own.clone(),
            token,
        }));
        for node in group.into_iter().filter(|_| path.len() == 1) {
            own.0.iter().try_for_each(|entry| self.nodes[node].1.set(entry.clone()))?;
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
