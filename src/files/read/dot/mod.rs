//! Graphviz files, as tools that learn or manipulate automata write them.
//!
//! DOT is a picture, and has no owner to say what it means. So a file is read as every kind of
//! machine that accounts for all that it shows, and is refused unless one of those is left.

pub(super) mod doubts;
mod drawing;
mod graph;
mod kind;
mod label;
mod tokens;

use std::collections::BTreeSet;

use super::{Read, Source};
use crate::automaton::{Builder, Model, Shape, State, may_mean_silence};
use crate::error::Remedy;
use crate::files::Comma;
use crate::files::fault::{Fault, Parsed};
use crate::semiring::Semiring;
use drawing::{Captions, Drawing};
use graph::Graph;
pub(super) use kind::Kind;
use kind::{Machine, Outputs, Step, accounting_for, choice};
use label::{Stroke, items};
use tokens::Tokens;

/// Probabilities whose sum is further than this below 1 get a note.
const ROUNDING: f64 = 1e-3;

pub(in crate::files) fn starts(text: &str) -> bool {
    let mut tokens = Tokens::new(text);
    tokens.eat("strict");
    tokens.eat("digraph") && (tokens.eat("{") || tokens.id().is_ok() && tokens.eat("{"))
}

/// One kind of machine, being made into an automaton.
struct Translation<'a> {
    source: &'a Source<'a>,
    drawing: &'a Drawing<'a>,
    kind: Kind,
    builder: Builder,
    notes: BTreeSet<&'static str>,
}

impl<'a> Translation<'a> {
    fn output_of(&self, state: usize) -> &'a str {
        let state = &self.drawing.states[state];
        let is_marked = self.kind == Kind::Moore && self.drawing.captions == Captions::Outputs;
        state.output(true).filter(|_| is_marked).unwrap_or(state.caption.text.trim())
    }

    /// The inputs and outputs of the edges that one arrow stands for.
    fn edges(&mut self, step: &Step<'a>) -> Parsed<Vec<(&'a str, Option<&'a str>)>> {
        let (label, comma) = (&step.arrow.label, self.source.settings.comma);
        let on_target =
            (self.kind.outputs() == Outputs::OnStates).then(|| self.output_of(step.arrow.ends[1]));
        let output = step.output.or(on_target);
        let split = |item: &'a str| {
            Stroke::Spaced.place_in(item).map(|at| (&item[..at], Some(&item[at + 1..])))
        };
        let whole_edges = items(&label.text).into_iter().map(split).collect::<Option<Vec<_>>>();
        let whole_edges = whole_edges.filter(|edges| self.kind == Kind::Mealy && edges.len() > 1);
        let inputs = match (whole_edges, comma) {
            _ if label.break_at.is_some() && step.output.is_some() => {
                step.input.split(" | ").collect()
            }
            (Some(edges), Some(Comma::List)) => return Ok(edges),
            (Some(_), _) if comma != Some(Comma::Letter) => {
                return Err(doubts::may_be_a_list(&label.text).moved_to(label.token));
            }
            (_, Some(Comma::List)) => items(step.input),
            _ => vec![step.input],
        };
        if let Some(output) = step.output.filter(|_| label.break_at.is_none()) {
            let styles = [step.input, output].map(Stroke::first_in);
            let is_spaced = step.input.ends_with(' ') && output.starts_with(' ');
            if styles[0].is_some() || styles[1].is_some() && !is_spaced {
                self.notes.insert("some labels have several strokes, so an input may end elsewhere than it was read to");
            }
        }
        Ok(inputs.into_iter().map(|input| (input, output)).collect())
    }

    fn letter(&mut self, input: &str, output: Option<&str>) -> Result<String, String> {
        match output.map(str::trim) {
            None => Ok(input.to_owned()),
            Some(output) if self.kind == Kind::Chain => Ok(output.to_owned()),
            Some(output) => self
                .builder
                .origin
                .join_exchange(input.trim(), output)
                .map_err(|clash| clash.to_string()),
        }
    }

    fn add(&mut self, step: &Step<'a>) -> Parsed<()> {
        let ([from, to], token) = (step.arrow.ends.map(State::at), step.arrow.label.token);
        let weight = match &step.probability {
            Some((_, value)) if value.is_zero() => None,
            Some((_, value)) if self.builder.semiring.is_linear() => Some(value.clone()),
            _ => self.builder.one(),
        };
        for (input, output) in self.edges(step)? {
            let letter = self.letter(input, output).map_err(|cause| Fault::at(token, cause))?;
            self.builder.rule(from, &letter, &[to], weight.clone());
        }
        Ok(())
    }

    /// Refuses an input that may be a silent step, unless it is among other Greek letters or the
    /// views say what becomes of it.
    fn check_silence(&self, machine: &Machine<'_>) -> Parsed<()> {
        let is_greek =
            |input: &str| !may_mean_silence(input) && input.contains(|c| matches!(c, 'Ά'..='ώ'));
        let has_greek = machine.steps.iter().any(|step| is_greek(step.input));
        let is_doubtful = |input: &&str| {
            may_mean_silence(input.trim())
                && !(has_greek && input.chars().count() == 1)
                && !self.source.settings.letters_in_views.iter().any(|named| named == input)
        };
        let plain = machine.steps.iter().filter(|_| self.kind.outputs() == Outputs::Nowhere);
        let mut inputs =
            plain.flat_map(|step| items(step.input).into_iter().map(move |input| (step, input)));
        inputs.find(|(_, input)| is_doubtful(input)).map_or(Ok(()), |(step, input)| {
            let cause = format!("the label {input:?} could be a silent step or a letter");
            Err(Fault::at(step.arrow.label.token, cause).mended_by(Remedy::HideOrRename))
        })
    }

    /// A stroke with a space on one side is taken for a part of a name, as in `GET /a/200`. That is
    /// in doubt if another label is parted at one.
    fn check_strokes(machine: &Machine<'_>) -> Parsed<()> {
        let parted = || machine.steps.iter().filter_map(|step| Some((step, step.output?)));
        let is_lopsided = |(step, output): (&Step<'_>, &str)| {
            step.input.ends_with(' ') != output.starts_with(' ')
        };
        let has_another = |(step, output): &(&Step<'_>, &str)| {
            Stroke::is_lopsided_in(&step.arrow.label.text)
                && (step.input.contains('/') || output.contains('/'))
        };
        let doubtful = parted().find(has_another).filter(|_| parted().any(is_lopsided));
        doubtful.map_or(Ok(()), |(step, _)| {
            let cause = "the input could end at any stroke of this label; write \"input / output\"";
            Err(Fault::at(step.arrow.label.token, cause))
        })
    }

    fn start(&mut self) -> Parsed<()> {
        let initial = &self.drawing.initial;
        initial
            .iter()
            .for_each(|state| self.builder.initial(State::at(*state), self.builder.one()));
        if self.kind.outputs() == Outputs::OnStates {
            let outputs: BTreeSet<_> = initial.iter().map(|state| self.output_of(*state)).collect();
            let (Some(output), 1) = (outputs.first(), outputs.len()) else {
                return Err(Fault::whole(
                    "the initial states have different outputs; expected one first output",
                ));
            };
            self.builder.origin.first = Some(self.letter("", Some(output)).map_err(Fault::whole)?);
        }
        Ok(())
    }

    /// In AALpy's chains, a state without edges repeats its output.
    fn close_dead_ends(&mut self) {
        let sources: BTreeSet<_> = self.drawing.arrows.iter().map(|arrow| arrow.ends[0]).collect();
        for state in (0..self.drawing.states.len()).filter(|state| !sources.contains(state)) {
            let (output, state) = (self.output_of(state), State::at(state));
            self.builder.rule(state, output, &[state], self.builder.one());
            self.notes.insert("each state without an edge repeats its output");
        }
    }

    /// Names whatever the drawing shows and the machine does not have.
    fn note_the_rest(&mut self, machine: &Machine<'_>) {
        let (drawing, noun) = (self.drawing, self.kind.noun());
        let has_finals = drawing.states.iter().any(|state| state.is_final);
        let has_captions = drawing.captions != Captions::Names;
        let skipped = Vec::from_iter(drawing.skipped.iter().map(String::as_str)).join(", ");
        let notes = [
            drawing.oddity.as_ref().map(|oddity| format!("{oddity} was skipped")),
            (!skipped.is_empty()).then(|| format!("these attributes were skipped: {skipped:.200}")),
            (has_finals && self.kind != Kind::Dfa).then(|| format!("double rings were skipped, since every state of {noun} is final")),
            (!has_finals && self.kind == Kind::Dfa).then(|| format!("read as {noun} with no final state")),
            (has_captions && self.kind.outputs() != Outputs::OnStates).then(|| format!("read as {noun}, so the labels of its states were taken for names, and not for outputs")),
            (machine.least_sum < 1.0 - ROUNDING).then(|| format!("the probabilities of some state sum to {:.3}, and were read as they are", machine.least_sum)),
        ];
        let own = self.notes.iter().map(|note| (*note).to_owned());
        self.builder.origin.notes.extend(notes.into_iter().flatten().chain(own));
    }
}

fn translate(source: &Source<'_>, drawing: &Drawing<'_>, machine: &Machine<'_>) -> Parsed<Read> {
    let kind = machine.kind;
    let usual = if kind.is_stochastic() { Semiring::PlusTimes } else { Semiring::Boolean };
    let (mut builder, _) = source.builder(usual, Shape::Word);
    if kind.is_stochastic() && builder.semiring.is_tropical() {
        let cause = format!("probabilities cannot be read in the semiring {}", builder.semiring);
        return Err(Fault::whole(cause));
    }
    builder.origin.model = match kind {
        Kind::Dfa | Kind::Lts => Model::Automaton,
        Kind::Mealy | Kind::Moore | Kind::Mdp | Kind::StochasticMealy => Model::Reactive,
        Kind::Chain => Model::Chain,
    };
    for node in &drawing.states {
        let state = builder.state(&node.name.text);
        builder.end(state, builder.one().filter(|_| kind != Kind::Dfa || node.is_final));
    }
    let mut translation = Translation { source, drawing, kind, builder, notes: BTreeSet::new() };
    translation.check_silence(machine)?;
    Translation::check_strokes(machine)?;
    translation.start()?;
    machine.steps.iter().try_for_each(|step| translation.add(step))?;
    if kind == Kind::Chain {
        translation.close_dead_ends();
    }
    translation.note_the_rest(machine);
    Ok(Read { format: Some(kind.format()), ..translation.builder.into() })
}

/// Why no kind accounts for a drawing, and which ones could read it all the same.
fn unaccounted(drawing: &Drawing<'_>, machines: &[Machine<'_>]) -> Fault {
    let stack = drawing.arrows.iter().find(|arrow| label::moves_a_stack(&arrow.label.text));
    let what = match (&drawing.oddity, stack) {
        (_, Some(_)) => {
            "this label is a push or a pop of a pushdown machine, which is not read".to_owned()
        }
        (Some(oddity), _) => format!("no kind of machine accounts for {oddity}"),
        (None, None) => "no kind of machine accounts for all its shapes and labels".to_owned(),
    };
    let kinds = choice(machines.iter().map(|machine| machine.kind));
    let cause = format!("{what}; the file can still be taken for {kinds}");
    let fault = Fault::whole(cause).mended_by(Remedy::Format);
    match stack {
        Some(arrow) => fault.moved_to(arrow.label.token),
        None => fault,
    }
}

/// One reading for the kind that was named, or else one for each that accounts for the file.
pub(super) fn read(source: &Source<'_>) -> Parsed<Vec<Read>> {
    let graph = Graph::parse(source.text())?;
    let drawing = &Drawing::of(&graph, source.settings.initial.as_deref())?;
    if let Some(kind) = Kind::of(source.format) {
        return Ok(vec![translate(source, drawing, &kind.read(drawing)?)?]);
    }

    let machines: Vec<_> = Kind::all().filter_map(|kind| kind.read(drawing).ok()).collect();
    let kinds = accounting_for(drawing, &machines);
    if kinds.is_empty() {
        return Err(unaccounted(drawing, &machines));
    }
    let likely = machines.iter().filter(|machine| kinds.contains(&machine.kind));
    let readings = likely.map(|machine| translate(source, drawing, machine));
    // A fault in one reading does not show that another is meant.
    readings.collect::<Parsed<_>>().map_err(|fault| match kinds[..] {
        [_] => fault,
        _ => kind::undecided(kinds.iter().copied()),
    })
}
