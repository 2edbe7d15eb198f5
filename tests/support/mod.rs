//! A slow, plain reading of automata and links, which shares only its numbers with the library.

#![allow(dead_code, reason = "each test binary uses a part of this")]

use std::collections::BTreeMap;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use simatrix::{
    Automaton, Certificate, Evidence, FileFormat, Input, Options, Pair, Rational, Refutation,
    Rejection, Semiring, Verdict,
};

pub const SEMIRINGS: [Semiring; 4] =
    [Semiring::PlusTimes, Semiring::MaxPlus, Semiring::MinPlus, Semiring::Boolean];
/// The leaf that ends a word.
const END: &str = "";

pub fn number(text: &str) -> Rational {
    text.parse().unwrap()
}

pub fn automaton(lines: &str) -> Automaton {
    lines.replace(';', "\n").parse().unwrap()
}

pub fn written(automaton: &Automaton, format: FileFormat) -> String {
    let mut bytes = Vec::new();
    automaton.write(format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub fn document(certificate: &Certificate) -> Value {
    let mut bytes = Vec::new();
    certificate.write(&mut bytes).unwrap();
    serde_json::from_slice(&bytes).unwrap()
}

/// The checker's word on a refutation of `claim`.
pub fn verify_refutation(
    left: &Automaton,
    right: &Automaton,
    file: &[u8],
    claim: Verdict,
    terms: &Options,
) -> simatrix::Result<Result<Refutation, Rejection>> {
    Ok(Pair::new(left, right)?.verify(file, Some(claim), terms)?.map(|evidence| match evidence {
        Evidence::Refutation(refutation) => *refutation,
        Evidence::Certificate(_) => panic!("expected a refutation"),
    }))
}

pub fn stored(refutation: &Refutation) -> Value {
    let mut bytes = Vec::new();
    refutation.write(&mut bytes).unwrap();
    serde_json::from_slice(&bytes).unwrap()
}

/// Every semiring and shape, with a generator for each of `count` seeds.
pub fn settings(count: u64) -> impl Iterator<Item = (Semiring, bool, ChaCha8Rng)> {
    let shapes = SEMIRINGS.into_iter().flat_map(|semiring| [(semiring, false), (semiring, true)]);
    shapes.flat_map(move |(semiring, tree)| {
        (0..count).map(move |seed| (semiring, tree, ChaCha8Rng::seed_from_u64(seed)))
    })
}

/// Two automata with the same rules and other weights, so that both accept the same inputs.
pub fn reweighted_pair(semiring: Semiring, tree: bool, random: &mut ChaCha8Rng) -> (Model, Model) {
    let (left, mut right) = Model::random_pair(semiring, tree, random);
    if random.random_bool(0.8) {
        right = left.clone();
        for rule in &mut right.rules {
            rule.3 = if random.random_bool(0.3) {
                left.laws.random_weight(random)
            } else {
                rule.3.clone()
            };
        }
    }
    (left, right)
}

#[derive(Debug, Clone, PartialEq)]
pub struct Tree(pub String, pub Vec<Tree>);

impl Tree {
    pub fn word(letters: &[String]) -> Self {
        letters
            .iter()
            .rev()
            .fold(Self(END.to_owned(), vec![]), |rest, letter| Self(letter.clone(), vec![rest]))
    }

    /// The input, unless it is a pumped word that is too long to spell.
    pub fn of(input: &Input) -> Option<Self> {
        match input {
            Input::Word(letters) => Some(Self::word(letters)),
            Input::Tree(nodes) => {
                let mut trees: Vec<Self> = Vec::new();
                for (symbol, children) in nodes {
                    trees.push(Self(
                        symbol.clone(),
                        children.iter().map(|child| trees[*child].clone()).collect(),
                    ));
                }
                trees.pop()
            }
            _ => None,
        }
    }

    /// All words over a and b up to length 6, or all trees over a, b, g/1 and f/2 up to height 3.
    pub fn all(tree: bool) -> Vec<Self> {
        let node = |symbol: &str, children: &[&Self]| {
            Self(symbol.to_owned(), children.iter().copied().cloned().collect())
        };
        let leaves = if tree { vec![node("a", &[]), node("b", &[])] } else { vec![node(END, &[])] };
        (0..if tree { 2 } else { 6 }).fold(leaves.clone(), |lower, _| {
            let letters = if tree { &["g"][..] } else { &["a", "b"] };
            let unary =
                letters.iter().flat_map(|letter| lower.iter().map(|child| node(letter, &[child])));
            let binary = lower
                .iter()
                .filter(|_| tree)
                .flat_map(|first| lower.iter().map(|second| node("f", &[first, second])));
            leaves.iter().cloned().chain(unary).chain(binary).collect()
        })
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Laws(pub Semiring);

impl Laws {
    fn is_tropical(self) -> bool {
        matches!(self.0, Semiring::MaxPlus | Semiring::MinPlus)
    }

    pub fn times(self, a: &Rational, b: &Rational) -> Rational {
        if self.is_tropical() { a + b } else { a * b }
    }

    pub fn one(self) -> Rational {
        if self.is_tropical() { Rational::ZERO } else { Rational::ONE }
    }

    pub fn over(self, a: &Rational, b: &Rational) -> Rational {
        if self.is_tropical() { a - b } else { a / b }
    }

    pub fn at_most(self, a: Option<&Rational>, b: Option<&Rational>) -> bool {
        match (a, b) {
            (Some(a), Some(b)) if self.0 == Semiring::MinPlus => a >= b,
            _ => a <= b,
        }
    }

    pub fn total<K: Ord>(
        self,
        terms: impl IntoIterator<Item = (K, Rational)>,
    ) -> BTreeMap<K, Rational> {
        let mut sums = BTreeMap::new();
        for (key, term) in terms {
            let sum = match (sums.remove(&key), self.0) {
                (None, _) => term,
                (Some(sum), Semiring::PlusTimes) => &sum + &term,
                (Some(sum), Semiring::MinPlus) => term.min(sum),
                (Some(sum), _) => term.max(sum),
            };
            sums.insert(key, sum);
        }
        sums.retain(|_, sum| self.is_tropical() || !sum.is_zero());
        sums
    }

    pub fn random_weight(self, random: &mut ChaCha8Rng) -> Rational {
        let choices = match self.0 {
            Semiring::PlusTimes => &["1/4", "1/2", "1/2", "1", "3/2"][..],
            Semiring::Boolean => &["1"],
            _ => &["-1", "0", "1/2", "1", "3"],
        };
        number(choices.choose(random).unwrap())
    }
}

type Rule = (String, String, Vec<String>, Rational);

#[derive(Debug, Clone)]
pub struct Model {
    pub laws: Laws,
    pub tree: bool,
    pub initial: Vec<(String, Rational)>,
    pub rules: Vec<Rule>,
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

fn list<'a>(body: &'a Value, key: &str) -> impl Iterator<Item = &'a Value> {
    body[key].as_array().into_iter().flatten()
}

impl Model {
    pub fn from_json(semiring: Semiring, body: &Value) -> Self {
        let weight = |value: &Value| number(&text(value));
        let ends =
            list(body, "final").map(|end| (text(&end[0]), END.to_owned(), vec![], weight(&end[1])));
        let steps = list(body, "transitions")
            .map(|step| (text(&step[0]), text(&step[1]), vec![text(&step[2])], weight(&step[3])));
        let rules = list(body, "rules").map(|rule| {
            (
                text(&rule[0]),
                text(&rule[1]),
                rule[2].as_array().unwrap().iter().map(text).collect(),
                weight(&rule[3]),
            )
        });
        let initial =
            list(body, "initial").map(|entry| (text(&entry[0]), weight(&entry[1]))).collect();
        Self {
            laws: Laws(semiring),
            tree: body.get("rules").is_some(),
            initial,
            rules: ends.chain(steps).chain(rules).collect(),
        }
    }

    pub fn of(automaton: &Automaton) -> Self {
        Self::from_json(
            automaton.semiring(),
            &serde_json::from_str(&written(automaton, FileFormat::Json)).unwrap(),
        )
    }

    pub fn automaton(&self) -> Automaton {
        let initial: Vec<_> =
            self.initial.iter().map(|(state, weight)| json!([state, weight.to_string()])).collect();
        let mut body = json!({"semiring": self.laws.0.to_string(), "initial": initial});
        let rules = |keep: fn(&Rule) -> bool, entry: fn(&Rule) -> Value| {
            self.rules.iter().filter(|rule| keep(rule)).map(entry).collect::<Value>()
        };
        if self.tree {
            body["rules"] =
                rules(|_| true, |rule| json!([rule.0, rule.1, rule.2, rule.3.to_string()]));
        } else {
            body["final"] =
                rules(|rule| rule.2.is_empty(), |rule| json!([rule.0, rule.3.to_string()]));
            body["transitions"] = rules(
                |rule| !rule.2.is_empty(),
                |rule| json!([rule.0, rule.1, rule.2[0], rule.3.to_string()]),
            );
        }
        body.to_string().replace('\u{301}', "\\u0301").parse().unwrap()
    }

    fn random_rule(&self, states: usize, random: &mut ChaCha8Rng) -> Rule {
        let symbols = if self.tree {
            &[("a", 0), ("b", 0), ("g", 1), ("f", 2)][..]
        } else {
            &[(END, 0), ("a", 1), ("b", 1)]
        };
        let ((symbol, arity), weight) =
            (*symbols.choose(random).unwrap(), self.laws.random_weight(random));
        let mut state = || format!("s{}", random.random_range(0..states));
        (state(), symbol.to_owned(), (0..arity).map(|_| state()).collect(), weight)
    }

    /// Up to three states, over the symbols of [`Tree::all`].
    pub fn random(semiring: Semiring, tree: bool, random: &mut ChaCha8Rng) -> Self {
        let (laws, states) = (Laws(semiring), random.random_range(1..=3));
        let initial = (0..random.random_range(1..=states))
            .map(|state| (format!("s{state}"), laws.random_weight(random)))
            .collect();
        let mut model = Self { laws, tree, initial, rules: Vec::new() };
        model.rules = (0..3 * states).map(|_| model.random_rule(states, random)).collect();
        model
    }

    /// A pair that is included about half of the time: the right is the left with rules added and dropped.
    pub fn random_pair(semiring: Semiring, tree: bool, random: &mut ChaCha8Rng) -> (Self, Self) {
        let left = Self::random(semiring, tree, random);
        let mut right = left.clone();
        (0..random.random_range(0..=2))
            .for_each(|_| _ = right.rules.swap_remove(random.random_range(0..right.rules.len())));
        (0..random.random_range(0..=4)).for_each(|_| right.rules.push(left.random_rule(3, random)));
        (left, right)
    }

    fn at_states(&self, tree: &Tree) -> BTreeMap<&str, Rational> {
        let below: Vec<_> = tree.1.iter().map(|child| self.at_states(child)).collect();
        let rules =
            self.rules.iter().filter(|rule| rule.1 == tree.0 && rule.2.len() == below.len());
        self.laws.total(rules.filter_map(|(state, _, children, weight)| {
            let mut factors =
                children.iter().zip(&below).map(|(child, weights)| weights.get(&child[..]));
            Some((
                &state[..],
                factors.try_fold(weight.clone(), |product, factor| {
                    Some(self.laws.times(&product, factor?))
                })?,
            ))
        }))
    }

    pub fn weight(&self, tree: &Tree) -> Option<Rational> {
        let root = self.at_states(tree);
        self.laws
            .total(self.initial.iter().filter_map(|(state, weight)| {
                Some(((), self.laws.times(weight, root.get(&state[..])?)))
            }))
            .remove(&())
    }

    /// A small input that weighs more here than in `other`.
    pub fn excess_over(&self, other: &Self) -> Option<Tree> {
        Tree::all(self.tree).into_iter().find(|tree| {
            !self.laws.at_most(self.weight(tree).as_ref(), other.weight(tree).as_ref())
        })
    }

    /// The right-hand side of the claim in a certificate.
    pub fn loosened(&self, certificate: &Value) -> Self {
        let (mut model, laws) = (self.clone(), self.laws);
        let step = certificate["tolerance"].as_str().map(number).map(|tolerance| match laws.0 {
            Semiring::PlusTimes => &Rational::ONE + &tolerance,
            Semiring::MaxPlus => tolerance,
            Semiring::MinPlus => -&tolerance,
            _ => Rational::ONE,
        });
        for by in certificate["factor"].as_str().map(number).iter().chain(&step) {
            model.initial.iter_mut().for_each(|entry| entry.1 = laws.times(&entry.1, by));
        }
        step.iter().for_each(|by| {
            model.rules.iter_mut().for_each(|rule| rule.3 = laws.times(&rule.3, by))
        });
        if let Some(rate) = certificate["rate"].as_str().map(number) {
            let counted = model.rules.iter_mut().filter(|rule| self.tree || !rule.2.is_empty());
            counted.for_each(|rule| rule.3 = laws.times(&rule.3, &rate));
        }
        model
    }

    /// Whether `link` is a simulation from here to `target`, with both sides multiplied out in full.
    fn is_linked(&self, target: &Self, link: &Value) -> bool {
        let (laws, forward, equal) =
            (self.laws, link["direction"] == "forward", link["relation"] == "equal");
        let matrix = laws.total(
            list(link, "matrix")
                .map(|entry| ((text(&entry[0]), text(&entry[1])), number(&text(&entry[2])))),
        );
        let (rows, columns) = if forward { (target, self) } else { (self, target) };
        let all_rules = |side: &Self| {
            let starts = side.initial.iter().map(|(state, weight)| {
                ((None, END.to_owned(), vec![state.clone()]), weight.clone())
            });
            laws.total(starts.chain(side.rules.iter().map(|rule| {
                ((Some(rule.0.clone()), rule.1.clone(), rule.2.clone()), rule.3.clone())
            })))
        };
        let (of_rows, of_columns) = (all_rules(rows), all_rules(columns));
        let signed = !laws.is_tropical()
            && matrix
                .values()
                .chain(of_rows.values())
                .chain(of_columns.values())
                .any(Rational::is_negative);
        let column_side =
            laws.total(of_columns.iter().flat_map(|((head, symbol, children), weight)| {
                let entries =
                    matrix.iter().filter(|((_, column), _)| Some(column) == head.as_ref());
                let moved = entries.map(|((row, _), x)| (Some(row.clone()), laws.times(x, weight)));
                moved
                    .chain(head.is_none().then(|| (None, weight.clone())))
                    .map(|(row, weight)| ((row, symbol.clone(), children.clone()), weight))
            }));
        let row_side = laws.total(of_rows.iter().flat_map(|((head, symbol, children), weight)| {
            let extend = |tuples: Vec<(Vec<String>, Rational)>, child: &String| {
                let entries = || matrix.iter().filter(|((row, _), _)| row == child);
                let longer = tuples.iter().flat_map(|(tuple, product)| {
                    entries().map(|((_, column), x)| {
                        (
                            [&tuple[..], std::slice::from_ref(column)].concat(),
                            laws.times(product, x),
                        )
                    })
                });
                longer.collect()
            };
            children
                .iter()
                .fold(vec![(vec![], weight.clone())], extend)
                .into_iter()
                .map(|(tuple, product)| ((head.clone(), symbol.clone(), tuple), product))
        }));
        let (small, large) =
            if forward { (column_side, row_side) } else { (row_side, column_side) };
        if equal {
            small == large
        } else {
            !signed && small.iter().all(|(key, weight)| laws.at_most(Some(weight), large.get(key)))
        }
    }

    fn is_chained(&self, last: &Self, chain: &Value) -> bool {
        let links: Vec<_> = chain.as_array().into_iter().flatten().collect();
        let middles = links
            .iter()
            .take(links.len().saturating_sub(1))
            .map(|link| Self::from_json(self.laws.0, &link["to"]));
        let automata: Vec<_> =
            [self.clone()].into_iter().chain(middles).chain([last.clone()]).collect();
        !links.is_empty()
            && links
                .iter()
                .zip(automata.windows(2))
                .all(|(link, ends)| ends[0].is_linked(&ends[1], link))
    }

    /// Whether `certificate` proves its claim about this automaton and `right`.
    pub fn is_proved(&self, right: &Self, certificate: &Value) -> bool {
        let one_way = certificate.get("tolerance").is_some()
            || list(certificate, "chain").any(|link| link["relation"] != "equal");
        let is_negative =
            |term| certificate[term].as_str().is_some_and(|text| number(text).is_negative());
        let one_sided =
            |term| certificate.get(term).is_some() && certificate["claim"] != "included";
        let is_loose = |term| one_sided(term) || is_negative(term) && !self.laws.is_tropical();
        !is_negative("tolerance")
            && !["factor", "rate"].into_iter().any(is_loose)
            && self.is_chained(&right.loosened(certificate), &certificate["chain"])
            && (certificate["claim"] == "included"
                || !one_way
                || right.is_chained(&self.loosened(certificate), &certificate["converse"]))
    }
}
