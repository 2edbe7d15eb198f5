//! Valid certificates with one thing changed. The checker must agree with a plain reading of the
//! definition, and whatever it accepts must have no small counterexample.

use rand::RngExt;
use rand::seq::{IndexedMutRandom, IndexedRandom};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use simatrix::{Direction, Method, Options, Semiring, check, equiv, simulate, verify};
use std::collections::BTreeSet;

use crate::support::{Laws, Model, document, number, settings};

fn flip(value: &mut Value, [first, second]: [&str; 2]) {
    *value = json!(if *value == first { second } else { first });
}

fn mutate(certificate: &mut Value, laws: Laws, random: &mut ChaCha8Rng) -> Option<()> {
    let (weight, kind) =
        (json!(laws.random_weight(random).to_string()), random.random_range(0..11));
    match kind {
        0 => flip(&mut certificate["claim"], ["included", "equivalent"]),
        1 => certificate["factor"] = weight,
        2 => _ = certificate.as_object_mut()?.remove("tolerance")?,
        3 => {
            let chain = certificate["chain"].as_array_mut()?;
            chain.remove(random.random_range(0..chain.len()));
        }
        _ => {
            let key = if certificate.get("converse").is_some() && random.random_bool(0.5) {
                "converse"
            } else {
                "chain"
            };
            let link = certificate[key].as_array_mut()?.choose_mut(random)?;
            let (other, side) =
                (link["matrix"].as_array()?.choose(random)?.clone(), random.random_range(0..2));
            let mut entry = |link: &mut Value, change: &dyn Fn(&mut Value)| {
                link["matrix"].as_array_mut()?.choose_mut(random).map(change)
            };
            match kind {
                4 => flip(&mut link["direction"], ["forward", "backward"]),
                5 => flip(&mut link["relation"], ["at-most", "equal"]),
                6 => entry(link, &|entry| entry[2] = weight.clone())?,
                7 => entry(link, &|entry| entry[side] = other[side].clone())?,
                8 if laws.0 != Semiring::Boolean => entry(link, &|entry| {
                    entry[2] = json!((-&number(entry[2].as_str().unwrap())).to_string())
                })?,
                9 => *link.get_mut("to")?.get_mut("initial")?.get_mut(0)?.get_mut(1)? = weight,
                _ => _ = link["matrix"].as_array_mut()?.pop(),
            }
        }
    }
    Some(())
}

/// Certificates from several searches, each with its two sides.
fn certificates(left: &Model, right: &Model) -> Vec<(Model, Value)> {
    let (a, b, options) = (left.automaton(), right.automaton(), Options::default().steps(2_000));
    let reports = [
        (right, simulate(&a, &b, Direction::Forward, &options)),
        (right, simulate(&a, &b, Direction::Backward, &options.clone().unfold(1))),
        (right, check(&a, &b, &options.clone().method(Method::Saturation))),
        (left, equiv(&a, &a, &options)),
        (left, equiv(&a, &a, &options.clone().tolerance(number("1/4")))),
    ];
    reports
        .into_iter()
        .filter_map(|(other, report)| {
            Some((other.clone(), document(report.unwrap().certificate()?)))
        })
        .collect()
}

#[test]
fn the_checker_accepts_a_mutant_only_if_the_definition_does_and_no_input_refutes_it() {
    let (mut accepted, mut rejected) = (0, 0);
    for (semiring, tree, mut random) in settings(6) {
        let (left, right) = Model::random_pair(semiring, tree, &mut random);
        for (right, valid) in certificates(&left, &right) {
            assert!(left.is_proved(&right, &valid), "{left:?} {right:?} {valid}");
            for _ in 0..12 {
                let mut mutant = valid.clone();
                mutate(&mut mutant, left.laws, &mut random);
                let passes =
                    verify(&left.automaton(), &right.automaton(), mutant.to_string().as_bytes())
                        .unwrap()
                        .is_ok();
                assert_eq!(passes, left.is_proved(&right, &mutant), "{left:?} {right:?} {mutant}");
                if passes && mutant != valid {
                    assert_eq!(
                        left.excess_over(&right.loosened(&mutant)),
                        None,
                        "{left:?} {right:?} {mutant}"
                    );
                    let converse = right.excess_over(&left.loosened(&mutant));
                    assert!(mutant["claim"] == "included" || converse.is_none(), "{mutant}");
                    accepted += 1;
                }
                rejected += usize::from(!passes);
            }
        }
    }
    assert!(
        accepted > 100 && rejected > 300,
        "{accepted} mutants were accepted and {rejected} rejected"
    );
}

/// The path of every value in `value` that holds no other.
fn fields(value: &Value, path: String, found: &mut Vec<String>) {
    match value {
        Value::Array(items) => {
            items.iter().zip(0..).for_each(|(item, at)| fields(item, format!("{path}/{at}"), found))
        }
        Value::Object(items) => {
            items.iter().for_each(|(key, item)| fields(item, format!("{path}/{key}"), found))
        }
        _ => found.push(path),
    }
}

/// Whether the claim that `certificate` makes, taken at its word, holds on all short inputs.
fn is_true(left: &Model, right: &Model, certificate: &Value) -> bool {
    // No reader would take an equivalence for a claim about a multiple, or a tolerance for a demand.
    let mut terms = certificate.clone();
    if terms["tolerance"].as_str().is_some_and(|tolerance| number(tolerance).is_negative()) {
        terms["tolerance"] = json!("0");
    }
    if terms["claim"] == "equivalent" {
        (terms["factor"], terms["rate"]) = (Value::Null, Value::Null);
    }
    left.excess_over(&right.loosened(&terms)).is_none()
        && (terms["claim"] == "included" || right.excess_over(&left.loosened(&terms)).is_none())
}

#[test]
fn whatever_is_accepted_after_a_change_to_any_field_is_true_on_all_short_inputs() {
    let values = ["-3", "-1", "0", "1/2", "2", "s0", "a", "equivalent", "equal", "forward"];
    let (mut accepted, mut refused) = (0, 0);
    for (semiring, tree, mut random) in settings(2) {
        let (left, right) = Model::random_pair(semiring, tree, &mut random);
        let mut proofs: Vec<_> =
            certificates(&left, &right).into_iter().map(|proof| (left.clone(), proof)).collect();
        // Multiples of one automaton, with proofs that only a bad term would make right.
        for (multiple, terms) in [("2", json!({"factor": "2"})), ("4", json!({"tolerance": "-3"}))]
        {
            let weighted = semiring != Semiring::Boolean;
            let small = Model {
                initial: vec![("p".into(), number("1"))],
                rules: vec![("p".into(), if tree { "a" } else { "" }.into(), vec![], number("1"))],
                ..left.clone()
            };
            let large = small.loosened(&json!({"factor": if weighted { multiple } else { "1" }}));
            for entry in ["1", "-2", "2"].into_iter().filter(|_| weighted) {
                let link = json!([{"direction": "backward", "relation": "equal", "matrix": [["p", "p", entry]]}]);
                let mut forged = json!({"format": "simatrix-certificate", "version": 1, "claim": "included", "chain": link});
                forged.as_object_mut().unwrap().extend(terms.as_object().unwrap().clone());
                proofs.push((large.clone(), (small.clone(), forged)));
            }
        }
        for (left, (right, valid)) in proofs {
            let mut paths = vec!["/factor".to_owned(), "/tolerance".to_owned()];
            fields(&valid, String::new(), &mut paths);
            let (a, b, mut judged) = (left.automaton(), right.automaton(), BTreeSet::new());
            for (path, value) in paths.iter().flat_map(|path| values.map(|value| (path, value))) {
                let mut mutant = valid.clone();
                match mutant.pointer_mut(path) {
                    Some(field) => *field = json!(value),
                    None => mutant[&path[1..]] = json!(value),
                }
                if !matches!(verify(&a, &b, mutant.to_string().as_bytes()), Ok(Ok(_))) {
                    refused += 1;
                    continue;
                }
                accepted += 1;
                let claim =
                    ["claim", "factor", "tolerance", "rate"].map(|key| mutant[key].to_string());
                assert!(
                    !judged.insert(claim) || is_true(&left, &right, &mutant),
                    "{left:?} {right:?} {mutant}"
                );
            }
        }
    }
    assert!(accepted > 1000 && refused > 10_000, "{accepted} accepted, {refused} refused");
}
