//! The responses of an SMT solver to `check-sat` and `get-value`.
//!
//! The parser of `smtlib-lowlevel` recurses, ignores trailing text and accepts non-standard
//! numbers. So the brackets are checked first, and the terms are evaluated strictly afterwards.

use smtlib_lowlevel::Storage;
use smtlib_lowlevel::ast::{
    GetValueResponse, Identifier, QualIdentifier, SpecConstant, Term, ValuationPair,
};

use super::algebraic::{Polynomial, without_cvc5_roots};
use super::{AnswerError, Lines, Values, malformed, number};
use crate::{Algebra, Claim, Rational, System};

const MAX_DEPTH: usize = 64;

pub(super) fn starts(line: &str) -> bool {
    matches!(line, "sat" | "unsat" | "unknown" | "timeout") || line.starts_with("(error")
}

/// Checks that `text` is one whole list of modest depth, of plain tokens.
fn check_brackets(text: &str) -> Result<(), AnswerError> {
    let mut depth = 0_usize;
    for (at, character) in text.char_indices() {
        let plain = character.is_ascii_alphanumeric() || " \t\r\n.+-*/^".contains(character);
        depth = match character {
            '(' if depth < MAX_DEPTH && (depth > 0 || at == 0) => depth + 1,
            ')' if depth > 0 => depth - 1,
            _ if plain && depth > 0 => depth,
            _ => return Err(malformed("one list of values", &text[at..])),
        };
    }
    if depth > 0 || text.is_empty() {
        Err(AnswerError::Truncated("the last value".to_owned()))
    } else {
        Ok(())
    }
}

fn simple_name<'s>(identifier: &QualIdentifier<'s>) -> Option<&'s str> {
    match identifier {
        QualIdentifier::Identifier(Identifier::Simple(symbol)) => Some(symbol.0),
        _ => None,
    }
}

fn name<'s>(term: &Term<'s>) -> Option<&'s str> {
    if let Term::Identifier(identifier) = term { simple_name(identifier) } else { None }
}

/// A term as a polynomial in `x`, which may occur only inside a `root-obj`.
fn polynomial(term: &Term<'_>, inside_root: bool) -> Option<Polynomial> {
    let Term::Application(operator, operands) = term else {
        return match term {
            Term::SpecConstant(SpecConstant::Numeral(digits)) => number(&digits.to_string()).ok(),
            Term::SpecConstant(SpecConstant::Decimal(digits)) => number(digits.0).ok(),
            _ => return (inside_root && name(term) == Some("x")).then(Polynomial::x),
        }
        .map(Polynomial::constant);
    };
    let operator = simple_name(operator)?;
    if operator == "root-obj" && inside_root {
        return None;
    }
    let operands =
        operands.iter().map(|operand| polynomial(operand, inside_root || operator == "root-obj"));
    let operands: Vec<_> = operands.collect::<Option<_>>()?;
    let count = |value: &Polynomial| usize::try_from(value.as_constant()?.to_i64()?).ok();
    match (operator, &operands[..]) {
        ("-", [value]) => Some(value.scaled(&Rational::from(-1))),
        ("/", [top, bottom]) => Some(top.scaled(&bottom.as_constant()?.reciprocal()?)),
        ("+", [first, rest @ ..]) if inside_root => {
            Some(rest.iter().fold(first.clone(), |a, b| a.plus(b)))
        }
        ("*", [factor, value]) if inside_root => Some(value.scaled(&factor.as_constant()?)),
        ("^", [base, power]) if *base == Polynomial::x() => Polynomial::monomial(count(power)?),
        ("root-obj", [of, position]) => of.root(count(position)?).map(Polynomial::constant),
        _ => None,
    }
}

fn model(text: &str, system: &System) -> Result<Vec<Option<Rational>>, AnswerError> {
    let text = without_cvc5_roots(text).ok_or_else(|| malformed("an algebraic number", text))?;
    check_brackets(&text)?;
    let storage = Storage::new();
    let response = GetValueResponse::parse(&storage, &text)
        .map_err(|_| malformed("a list of values", &text))?;
    let count = system.columns().max(1);
    let maxima = system.algebra() == Algebra::Max;
    let (mut reals, mut finite) = (Values::new(count), Values::new(if maxima { count } else { 0 }));
    for pair in response.0 {
        let ValuationPair(key, value) = pair;
        let unreadable = || malformed("a name and its value", &pair.to_string());
        let key = name(key).ok_or_else(unreadable)?;
        match name(value) {
            Some(truth @ ("true" | "false")) => finite.set(key, 'f', truth == "true")?,
            _ => {
                let real = polynomial(value, false).and_then(|value| value.as_constant());
                reals.set(key, 'x', real.ok_or_else(unreadable)?)?;
            }
        }
    }
    let finite = finite.all('f')?;
    let present =
        |index: usize, value: &Rational| if maxima { finite[index] } else { !value.is_zero() };
    let reals = reals.all('x')?.into_iter().take(system.columns()).enumerate();
    Ok(reals.map(|(index, value)| present(index, &value).then_some(value)).collect())
}

pub(super) fn read(text: &str, system: &System) -> Result<Claim, AnswerError> {
    // z3 skips an assertion that it cannot read and may then say `sat`: an error first is fatal.
    match Lines::new(text).next("the verdict")? {
        "sat" => model(text.trim()["sat".len()..].trim_start(), system).map(Claim::Model),
        "unsat" => match text.trim()["unsat".len()..].trim_start() {
            // Both solvers complain that they have no values to show.
            rest if rest.is_empty() || rest.starts_with("(error") => Ok(Claim::Infeasible),
            rest => Err(malformed("nothing after unsat", rest)),
        },
        // cvc5 prints values after `unknown`. They mean nothing.
        word @ ("unknown" | "timeout") => Ok(Claim::Undecided(word.to_owned())),
        other => Err(malformed("sat, unsat or unknown", other)),
    }
}
