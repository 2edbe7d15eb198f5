//! Reads a refutation, and has it checked.

use std::sync::Arc;

use serde::Deserialize;
use simatrix_backends::Budget;
use simatrix_formats::Rational;

use super::{FORMAT, LATEST};
use crate::automaton::{
    Alphabet, Automaton, HOLE, Lasso, Node, ONE_LETTER, Pumped, Sample, Shape, Symbol,
};
use crate::error::Result;
use crate::evidence::{
    Flaw, Growth, GrowthProposal, Law, Negation, Refutation, Rejection, Witness, WordSet, certify,
    unroll_on,
};
use crate::files::certificate;
use crate::files::decode::Text;
use crate::files::fault::{Fault, Parsed};
use crate::files::links::{Header, RawLink, SIGNED, chain, middles, terms};
use crate::files::read::json::{Scalar, parse};
use crate::files::totals::RawSet;

/// A loop is weighed by squaring, once for each bit of its count.
const MOST_BITS_OF_A_COUNT: usize = 100_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RawPumped<'a> {
    #[serde(borrow)]
    prefix: Vec<Scalar<'a>>,
    #[serde(rename = "loop")]
    cycle: Vec<Scalar<'a>>,
    times: Scalar<'a>,
    suffix: Vec<Scalar<'a>>,
}

/// A symbol and its children.
type RawNode<'a> = Vec<Scalar<'a>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RawWitness<'a> {
    #[serde(borrow)]
    word: Option<Vec<Scalar<'a>>>,
    tree: Option<Vec<RawNode<'a>>>,
    pumped: Option<RawPumped<'a>>,
    left: Scalar<'a>,
    right: Scalar<'a>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RawGrowth<'a> {
    #[serde(borrow)]
    law: Scalar<'a>,
    gain: Option<Scalar<'a>>,
    rate: Option<Scalar<'a>>,
    ratio: Option<Scalar<'a>>,
    scale: Scalar<'a>,
    nodes: Vec<RawNode<'a>>,
    prefix: Vec<RawNode<'a>>,
    #[serde(rename = "loop")]
    cycle: Vec<RawNode<'a>>,
    suffix: Scalar<'a>,
    chain: Vec<RawLink<'a>>,
}

#[derive(Deserialize)]
struct Document<'a> {
    #[serde(borrow)]
    claim: Scalar<'a>,
    factor: Option<Scalar<'a>>,
    tolerance: Option<Scalar<'a>>,
    rate: Option<Scalar<'a>>,
    ratio: Option<Scalar<'a>>,
    delta: Option<Scalar<'a>>,
    set: Option<RawSet<'a>>,
    witness: RawWitness<'a>,
    reductions: Option<[certificate::Document<'a>; 2]>,
    growth: Option<RawGrowth<'a>>,
}

/// The symbols of both sides, and those that only the file has.
struct Symbols(Alphabet);

fn index(value: Scalar<'_>, below: usize) -> Parsed<u32> {
    let index = value.token().parse().ok().filter(|index| (*index as usize) < below);
    index.ok_or_else(|| Fault::at(value.token(), "expected the number of an earlier node"))
}

impl Symbols {
    fn word(&mut self, letters: &[Scalar<'_>]) -> Parsed<Vec<Symbol>> {
        letters.iter().map(|letter| Ok(self.0.intern(&letter.text()?, 1))).collect()
    }

    /// A node with so many `holes`, whose other children are among the first `below` nodes.
    fn node(&mut self, raw: &[Scalar<'_>], below: usize, holes: usize) -> Parsed<Node> {
        let (name, children) = raw.split_first().ok_or_else(|| Fault::whole("a node is empty"))?;
        let child = |child: &Scalar<'_>| {
            if child.token() == "null" { Ok(HOLE) } else { index(*child, below) }
        };
        let children: smallvec::SmallVec<_> = children.iter().map(child).collect::<Parsed<_>>()?;
        let (text, is_word) = (name.text()?, self.0.shape() == Shape::Word);
        if children.iter().filter(|child| **child == HOLE).count() != holes {
            let cause = "expected one null among the children of a step, and none in a node";
            return Err(Fault::at(name.token(), cause));
        } else if is_word && children.len() != 1 && !(text.is_empty() && children.is_empty()) {
            return Err(Fault::at(
                name.token(),
                "expected a letter with one child, or the end \"\"",
            ));
        }
        Ok(Node { symbol: self.0.intern(&text, children.len()), children })
    }

    fn nodes(&mut self, raw: &[RawNode<'_>]) -> Parsed<Vec<Node>> {
        raw.iter().enumerate().map(|(at, node)| self.node(node, at, 0)).collect()
    }

    fn sample(&mut self, raw: &RawWitness<'_>) -> Parsed<Sample> {
        match (self.0.shape(), &raw.word, &raw.pumped, &raw.tree) {
            (Shape::Word, Some(word), None, None) => self.word(word).map(Sample::Word),
            (Shape::Word, None, Some(pumped), None) => {
                let is_count = |times: &Rational| {
                    !times.is_negative()
                        && times.floor() == *times
                        && times.bits() <= MOST_BITS_OF_A_COUNT
                };
                let times = pumped.times.text()?.parse().ok().filter(is_count);
                Ok(Sample::Pumped(Pumped {
                    prefix: self.word(&pumped.prefix)?,
                    cycle: self.word(&pumped.cycle)?,
                    times: times.ok_or_else(|| {
                        let limit = MOST_BITS_OF_A_COUNT;
                        Fault::at(
                            pumped.times.token(),
                            format!("expected a count of at most {limit} bits"),
                        )
                    })?,
                    suffix: self.word(&pumped.suffix)?,
                }))
            }
            (Shape::Tree, None, None, Some(tree)) => self.nodes(tree).map(Sample::Tree),
            _ => Err(Fault::at(raw.left.token(), "expected one witness, of the automata's shape")),
        }
    }

    fn lasso(&mut self, raw: &RawGrowth<'_>) -> Parsed<Lasso> {
        let nodes = self.nodes(&raw.nodes)?;
        let mut steps = |steps: &[RawNode<'_>]| {
            steps.iter().map(|step| self.node(step, nodes.len(), 1)).collect::<Parsed<_>>()
        };
        let (prefix, cycle) = (steps(&raw.prefix)?, steps(&raw.cycle)?);
        Ok(Lasso { prefix, cycle, suffix: index(raw.suffix, nodes.len())?, nodes })
    }
}

type Checked<T> = std::result::Result<T, Rejection>;

fn growth(
    raw: &RawGrowth<'_>,
    lasso: Lasso,
    sides: [&Automaton; 2],
    budget: &Budget,
) -> Parsed<Checked<Growth>> {
    let semiring = sides[0].semiring();
    let weight = |value: Scalar<'_>| {
        let zero = || Fault::at(value.token(), "expected a weight that is not the semiring's zero");
        value.weight(semiring, SIGNED)?.ok_or_else(zero)
    };
    let law = match (&*raw.law.text()?, raw.gain) {
        ("geometric", Some(gain)) => Law::Geometric { gain: weight(gain)? },
        ("asymptotic", Some(gain)) => Law::Asymptotic { gain: weight(gain)? },
        ("linear", None) => Law::Linear,
        _ => {
            return Err(Fault::at(
                raw.law.token(),
                "expected \"geometric\" or \"asymptotic\" with a gain, or \"linear\"",
            ));
        }
    };
    let (scale, terms) =
        (weight(raw.scale)?, terms([None, None, raw.rate, raw.ratio, None], semiring)?);
    let [first, last] = match unroll_on(sides, (&lasso, &terms), budget) {
        Ok(unrolled) => law.inclusion(&scale, &unrolled),
        Err(rejection) => return Ok(Err(rejection)),
    };
    let over_one_letter = |middle: Automaton| {
        let own = middle.alphabet();
        let images =
            own.symbols().map(|symbol| ONE_LETTER.find(own.name(symbol), own.arity(symbol)));
        let images: Option<Vec<_>> = images.collect();
        let stranger =
            || Fault::at(raw.law.token(), "expected only the letter \"step\" in this chain");
        Ok(middle.renamed(&ONE_LETTER, &images.ok_or_else(stranger)?))
    };
    let middles = middles(&raw.chain, &first)?.into_iter().map(over_one_letter);
    let middles = middles.collect::<Parsed<Vec<_>>>()?;
    let all: Vec<_> = [&first].into_iter().chain(&middles).chain([&last]).collect();
    let proposal = GrowthProposal { lasso, terms, law, scale, chain: chain(&raw.chain, &all)? };
    Ok(Growth::confirm(sides, proposal, budget))
}

fn document(text: &str) -> Parsed<Document<'_>> {
    let version = Header::of(text)?.version("refutation", LATEST)?;
    let document: Document<'_> = parse(text)?;
    let is_late = |law: &RawGrowth<'_>| {
        law.rate.or(law.ratio).is_some() || law.law.text().is_ok_and(|own| own == "asymptotic")
    };
    let late = [
        ("reductions", document.reductions.is_some()),
        ("a ratio", document.ratio.is_some()),
        ("a set or a δ", document.set.is_some() || document.delta.is_some()),
        ("such a law", document.growth.as_ref().is_some_and(is_late)),
    ];
    match late.iter().find(|part| part.1 && version == 1) {
        Some((part, _)) => Err(Fault::at(
            document.claim.token(),
            format!("a refutation with {part} has version 2"),
        )),
        None => Ok(document),
    }
}

fn refutation(
    document: &Document<'_>,
    [left, right]: [&Automaton; 2],
    budget: &Budget,
) -> Parsed<Checked<Refutation>> {
    let blame = |cause: &str| Fault::at(document.claim.token(), cause);
    let Some(reductions) = &document.reductions else {
        return about(document, [left, right], budget);
    };
    let reduce = |raw, side| -> Parsed<_> {
        let (side, small, proposal) = certificate::reduction(raw, side)?;
        Ok(certify(&side, &small, proposal, budget))
    };
    let proofs = match (reduce(&reductions[0], left)?, reduce(&reductions[1], right)?) {
        (Ok(left), Ok(right)) => [left, right],
        (Err(rejection), _) | (_, Err(rejection)) => return Ok(Err(rejection)),
    };
    let unfit = || Rejection::of_claim(Flaw::NoReduction);
    if !proofs.iter().all(|proof| proof.is_a_reduction()) {
        return Ok(Err(unfit()));
    }
    let align = if document.set.is_some() { Automaton::align } else { Automaton::align_lazily };
    let small = align(proofs[0].sides().1, proofs[1].sides().1);
    let (left, right) = small.map_err(|error| blame(&error.to_string()))?;

    Ok(about(document, [&left, &right], budget)?
        .and_then(|own| own.through(proofs).ok_or_else(unfit)))
}

fn about(
    document: &Document<'_>,
    [left, right]: [&Automaton; 2],
    budget: &Budget,
) -> Parsed<Checked<Refutation>> {
    let semiring = left.semiring();
    let claim = document.claim.text()?;
    let negation =
        Negation::ALL.into_iter().find(|each| each.name() == claim).ok_or_else(|| {
            Fault::at(
                document.claim.token(),
                "expected \"not-included\", \"not-equivalent\" or \"unbounded\"",
            )
        })?;
    let terms = terms(
        [document.factor, document.tolerance, document.rate, document.ratio, document.delta],
        semiring,
    )?;
    let mut symbols = Symbols(Alphabet::clone(left.alphabet()));
    let sample = symbols.sample(&document.witness)?;
    let lasso = document.growth.as_ref().map(|raw| Ok((raw, symbols.lasso(raw)?))).transpose()?;
    let set = document.set.as_ref().map(|raw| raw.automaton(left, document.claim)).transpose()?;
    if set.is_some() && (negation != Negation::NotIncluded || lasso.is_some()) {
        return Err(Fault::at(
            document.claim.token(),
            "a refutation with a set claims not-included, and has no loop",
        ));
    }
    let mut intern = |own: &Alphabet| {
        Vec::from_iter(own.symbols().map(|at| symbols.0.intern(own.name(at), own.arity(at))))
    };
    let set = set.map(|own| (intern(own.alphabet()), own));
    let (alphabet, images) = (Arc::new(symbols.0), Vec::from_iter(left.alphabet().symbols()));
    let [left, right] = [left, right].map(|side| side.renamed(&alphabet, &images));
    let in_lasso = lasso.iter().flat_map(|(_, lasso)| [&lasso.nodes, &lasso.prefix, &lasso.cycle]);
    let used: Vec<_> = in_lasso.flatten().map(|node| node.symbol).chain(sample.symbols()).collect();
    let sides = match lasso {
        Some(_) => left
            .pair_for_inputs_over(&right, &used, budget)
            .map_err(|error| Fault::whole(error.to_string()))?,
        None => [left, right],
    };
    let growth =
        lasso.map(|(raw, lasso)| growth(raw, lasso, sides.each_ref(), budget)).transpose()?;
    let weight = |value: Scalar<'_>| Ok(semiring.weight(value.weight(semiring, SIGNED)?));
    let stated = [weight(document.witness.left)?, weight(document.witness.right)?];

    let set = set.map(|(images, own)| own.renamed(&alphabet, &images));
    let masses = document
        .set
        .as_ref()
        .zip(set.as_ref())
        .map(|(raw, own)| raw.masses(own, sides.each_ref()))
        .transpose()?;
    let confirm = || {
        let witness =
            Witness::weigh(sides.each_ref(), &sample, budget).map_err(Rejection::of_claim)?;
        let [left, right] = [witness.left().clone(), witness.right().clone()];
        if [&left, &right] != stated.each_ref() {
            return Err(Rejection::of_claim(Flaw::OtherWeights { left, right }));
        }
        if let Some((set, masses)) = set.zip(masses) {
            let set = WordSet::confirm(&set, masses, sides.each_ref(), budget)
                .map_err(Rejection::of_claim)?;
            return Refutation::with_set(terms, witness, set);
        }
        Refutation::with_witness(sides.each_ref(), (negation, terms), witness, growth.transpose()?)
    };
    Ok(confirm())
}

/// Whether the file says that it is a refutation.
pub(crate) fn is_refutation(text: &Text) -> bool {
    memchr::memmem::find(text.text.as_bytes(), FORMAT.as_bytes()).is_some()
        && Header::of(&text.text)
            .and_then(|header| header.format.text())
            .is_ok_and(|own| own == FORMAT)
}

/// The checker's word on a refutation file.
pub(crate) fn read_refutation(
    text: &Text,
    left: &Automaton,
    right: &Automaton,
    budget: &Budget,
) -> Result<Checked<Refutation>> {
    let document = document(&text.text).map_err(|fault| text.blame(fault))?;
    let (left, right) = match (&document.reductions, &document.set) {
        (Some(_), _) => left.align_with_silent_steps(right),
        (None, Some(_)) => left.align(right),
        (None, None) => left.align_lazily(right),
    }?;
    refutation(&document, [&left, &right], budget).map_err(|fault| text.blame(fault))
}
