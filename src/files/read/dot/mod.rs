//! Graphviz files, as AALpy and LearnLib write their automata, Mealy machines and MDPs.

mod graph;
mod tokens;

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use simatrix_formats::Rational;

use super::{Read, Source};
use crate::automaton::{Model, Shape};
use crate::files::fault::{Fault, Parsed};
use crate::semiring::Semiring;
use graph::{Attributes, Edge, Graph};
use tokens::{Id, Tokens};

/// The name of a node whose edges lead to the initial states, before its number.
const START: &str = "__start";
/// No rounding explains probabilities for one input that sum to more than this.
const LARGEST_SUM: f64 = 1.05;
const BREAKS: [&str; 3] = ["<br />", "<br/>", "<BR/>"];
const ENTITIES: [(&str, &str); 4] =
    [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&amp;", "&")];

pub(in crate::files) fn starts(text: &str) -> bool {
    let mut tokens = Tokens::new(text);
    tokens.eat("strict");
    tokens.eat("digraph") && (tokens.eat("{") || tokens.id().is_ok() && tokens.eat("{"))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Acceptor,
    Mealy,
    Mdp,
    StochasticMealy,
}

/// A label's text. In HTML, a break parts the input from the output.
fn shown<'a>(label: &Id<'a>) -> Parsed<Cow<'a, str>> {
    if !label.is_html() {
        return Ok(label.text.clone());
    }
    let text =
        BREAKS.iter().fold(label.text.to_string(), |text, mark| text.replacen(mark, " / ", 1));
    if text.contains('<') {
        return Err(Fault::at(
            label.token,
            "expected plain text, with at most one break, in an HTML label",
        ));
    }
    Ok(ENTITIES.iter().fold(text, |text, (entity, plain)| text.replace(entity, plain)).into())
}

fn input_and_output(label: &str) -> Option<(&str, &str)> {
    let (input, output) = label.split_once(" / ").or_else(|| label.split_once('/'))?;
    Some((input.trim(), output.trim()))
}

/// What comes before the last colon, and the number after it.
fn with_probability(label: &str) -> Option<(&str, &str)> {
    let (action, number) = label.rsplit_once(':')?;
    number.trim().parse::<Rational>().is_ok().then_some((action.trim(), number.trim()))
}

fn has_shape(node: &Attributes<'_>, shapes: &[&str]) -> bool {
    node.shape
        .as_ref()
        .is_some_and(|shape| shapes.iter().any(|each| each.eq_ignore_ascii_case(&shape.text)))
}

fn is_final(node: &Attributes<'_>) -> bool {
    has_shape(node, &["doublecircle"])
        || node.peripheries.as_ref().is_some_and(|count| count.text == "2")
}

/// The kind of machine that every one of the labelled `steps` fits.
fn kind_of(graph: &Graph<'_>, steps: &[(&Edge<'_>, Cow<'_, str>)]) -> Parsed<Kind> {
    if graph.nodes.iter().any(|node| is_final(&node.1)) {
        return Ok(Kind::Acceptor);
    } else if let Some((id, _)) =
        graph.nodes.iter().find(|node| has_shape(&node.1, &["record", "Mrecord"]))
    {
        return Err(Fault::at(
            id.token,
            "this is a state of a Moore machine; save the machine as a Mealy machine",
        ));
    }
    let all_weighted = steps.iter().all(|step| with_probability(&step.1).is_some());
    let kind = |label: &str| match (
        with_probability(label).filter(|_| all_weighted),
        input_and_output(label),
    ) {
        (Some((action, _)), _) if action.contains('/') => Kind::StochasticMealy,
        (Some(_), _) => Kind::Mdp,
        (None, Some(_)) => Kind::Mealy,
        (None, None) => Kind::Acceptor,
    };
    let Some((edge, label)) = steps.first() else { return Ok(Kind::Acceptor) };
    let is_chain = steps.iter().all(|step| step.1.parse::<f64>().is_ok())
        && steps.iter().any(|step| step.1.contains('.'));
    let odd = steps.iter().find(|step| {
        kind(&step.1) != kind(label)
            || with_probability(&step.1).is_some() != all_weighted && kind(label) == Kind::Acceptor
    });
    match odd {
        _ if is_chain => Err(Fault::at(
            edge.token,
            "these labels are the probabilities of a Markov chain; save it as an MDP with one input",
        )),
        Some((edge, _)) => Err(Fault::at(
            edge.token,
            "the labels are of different kinds; expected all to be input/output, input:probability or input/output:probability, or a state with shape=doublecircle",
        )),
        None => Ok(kind(label)),
    }
}

pub(super) fn read(source: &Source<'_>) -> Parsed<Read> {
    let graph = Graph::parse(source.text())?;
    let is_start = |node: usize| graph.nodes[node].0.text.starts_with(START);
    let (entries, edges): (Vec<_>, Vec<_>) =
        graph.edges.iter().partition(|edge| is_start(edge.ends[0]));
    if entries.is_empty() {
        return Err(Fault::whole(format!(
            "expected an edge from {START}0, which marks the initial state"
        )));
    } else if let Some(edge) = graph.edges.iter().find(|edge| is_start(edge.ends[1])) {
        return Err(Fault::at(
            edge.token,
            format!("{START} marks the initial state, and no edge may lead to it"),
        ));
    }
    let mut steps = Vec::new();
    for edge in edges {
        let label = edge.label.as_ref().filter(|label| !label.text.is_empty());
        steps.push((
            edge,
            shown(label.ok_or_else(|| Fault::at(edge.token, "expected a label on this edge"))?)?,
        ));
    }
    let kind = kind_of(&graph, &steps)?;
    let is_stochastic = matches!(kind, Kind::Mdp | Kind::StochasticMealy);
    let usual = if is_stochastic { Semiring::PlusTimes } else { Semiring::Boolean };
    let (mut builder, _) = source.builder(usual, Shape::Word);
    if is_stochastic && builder.semiring.is_tropical() {
        return Err(Fault::whole(format!(
            "probabilities cannot be read in the semiring {}",
            builder.semiring
        )));
    }
    builder.origin.model = if kind == Kind::Acceptor { Model::Automaton } else { Model::Reactive };

    for (id, node) in
        (0..graph.nodes.len()).filter(|node| !is_start(*node)).map(|node| &graph.nodes[node])
    {
        let state = builder.state(&id.text);
        builder.end(state, builder.one().filter(|_| kind != Kind::Acceptor || is_final(node)));
    }
    let mut initial: Vec<_> =
        entries.iter().map(|edge| builder.state(&graph.nodes[edge.ends[1]].0.text)).collect();
    initial.sort_unstable();
    initial.dedup();
    initial.into_iter().for_each(|state| builder.initial(state, builder.one()));

    let mut sums = FxHashMap::<_, f64>::default();
    for (edge, label) in &steps {
        let blame = |cause: String| {
            Fault::at(edge.label.as_ref().map_or(edge.token, |label| label.token), cause)
        };
        let [from, to] = edge.ends.map(|node| builder.state(&graph.nodes[node].0.text));
        let (action, number) =
            with_probability(label).filter(|_| is_stochastic).unwrap_or((label, "1"));
        let (target, node) = &graph.nodes[edge.ends[1]];
        let output = shown(node.label.as_ref().filter(|_| kind == Kind::Mdp).unwrap_or(target));
        let parts = match kind {
            Kind::Acceptor => None,
            Kind::Mdp => Some((
                action,
                output
                    .as_deref()
                    .map_err(|_| blame("expected a plain label on its target".to_owned()))?,
            )),
            Kind::Mealy | Kind::StochasticMealy => input_and_output(action),
        };
        let letter = parts.map_or(action.to_owned(), |(input, output)| format!("{input}/{output}"));
        let probability = Semiring::PlusTimes.read(number, false).map_err(blame)?;
        if let Some((input, output)) = parts {
            builder
                .origin
                .join(&letter, &[input, output])
                .map_err(|clash| blame(clash.to_string()))?;
            let sum = sums.entry((from, input.to_owned())).or_default();
            *sum += probability.as_ref().map_or(0.0, Rational::to_f64);
            if is_stochastic && *sum > LARGEST_SUM {
                return Err(blame(format!(
                    "the probabilities of this state and input sum to {sum:.3} or more"
                )));
            }
        }
        let is_weighted = builder.semiring.is_linear();
        let weight =
            probability.and_then(|own| if is_weighted { Some(own) } else { builder.one() });
        builder.rule(from, &letter, &[to], weight);
    }
    Ok(builder.into())
}
