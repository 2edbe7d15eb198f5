//! SMT-LIB 2, one command at a time.
//!
//! A variable is the real `xN`. In a system of maxima the Boolean `fN` says that it is not −∞, and
//! row N has a level `yN` that lies between its two sides.

use std::io::{self, Write};

use smtlib_lowlevel::Storage;
use smtlib_lowlevel::ast::{self, Command, Identifier, QualIdentifier, Sort, SpecConstant};
use smtlib_lowlevel::lexicon::{Decimal, Symbol};

use crate::{Ability, Algebra, Format, Problem, Rational, Row, Side, Term};

type Node<'s> = &'s ast::Term<'s>;

/// Builds terms in an arena that lasts for one command.
#[derive(Clone, Copy)]
struct Terms<'s>(&'s Storage);

impl<'s> Terms<'s> {
    fn identifier(self, name: &str) -> QualIdentifier<'s> {
        QualIdentifier::Identifier(Identifier::Simple(Symbol(self.0.alloc_str(name))))
    }

    fn name(self, name: &str) -> Node<'s> {
        self.0.alloc_term(ast::Term::Identifier(self.identifier(name)))
    }

    fn variable(self, prefix: char, index: usize) -> Node<'s> {
        self.name(&format!("{prefix}{index}"))
    }

    fn apply(self, operator: &str, operands: &[Node<'s>]) -> Node<'s> {
        self.0.alloc_term(ast::Term::Application(
            self.identifier(operator),
            self.0.alloc_slice(operands),
        ))
    }

    /// cvc5 refuses an operator with fewer than two operands.
    fn join(
        self,
        operator: &str,
        neutral: Node<'s>,
        operands: impl Iterator<Item = Node<'s>>,
    ) -> Node<'s> {
        match operands.collect::<Vec<_>>()[..] {
            [] => neutral,
            [only] => only,
            ref many => self.apply(operator, many),
        }
    }

    fn number(self, value: &Rational) -> Node<'s> {
        let real = |integer: Rational| {
            let text = self.0.alloc_str(&format!("{}.0", integer.abs()));
            self.0.alloc_term(ast::Term::SpecConstant(SpecConstant::Decimal(Decimal(text))))
        };
        let mut node = real(value.numerator());
        if !value.denominator().is_one() {
            node = self.apply("/", &[node, real(value.denominator())]);
        }
        if value.is_negative() { self.apply("-", &[node]) } else { node }
    }

    fn monomial(self, operator: &str, term: Term<'_>) -> Node<'s> {
        let coefficient = self.number(term.coefficient);
        let variables = term.variables.iter().map(|x| self.variable('x', x.index()));
        self.join(operator, coefficient, [coefficient].into_iter().chain(variables))
    }

    fn sum_row(self, row: Row<'_>) -> Node<'s> {
        let zero = self.number(&Rational::ZERO);
        let sum = |side: Side<'_>| {
            self.join("+", zero, side.terms().map(|term| self.monomial("*", term)))
        };
        self.apply("<=", &[sum(row.small), sum(row.large)])
    }

    fn max_row(self, row: Row<'_>, index: usize) -> Node<'s> {
        let (yes, no, level) = (self.name("true"), self.name("false"), self.variable('y', index));
        let finite = |term: Term<'_>| {
            self.join("and", yes, term.variables.iter().map(|x| self.variable('f', x.index())))
        };
        let reaches = |term| {
            self.apply("and", &[finite(term), self.apply("<=", &[level, self.monomial("+", term)])])
        };
        let stays = |term| {
            self.apply("=>", &[finite(term), self.apply("<=", &[self.monomial("+", term), level])])
        };
        let needed = self.join("or", no, row.small.terms().map(finite));
        let met = self.apply("=>", &[needed, self.join("or", no, row.large.terms().map(reaches))]);
        self.join("and", yes, row.small.terms().map(stays).chain([met]))
    }
}

fn declare(out: &mut impl Write, name: &str, sort: &str) -> io::Result<()> {
    writeln!(
        out,
        "{}",
        Command::DeclareConst(Symbol(name), Sort::Sort(Identifier::Simple(Symbol(sort))))
    )
}

pub(super) fn write(problem: &Problem, out: &mut impl Write) -> io::Result<()> {
    let system = problem.system();
    let maxima = system.algebra() == Algebra::Max;
    let nonlinear = problem.needs(Format::Smt2) == Some(Ability::NonlinearSmt);
    writeln!(out, "{}", Command::SetOption(ast::Option::ProduceModels(true)))?;
    writeln!(out, "{}", Command::SetLogic(Symbol(if nonlinear { "QF_NRA" } else { "QF_LRA" })))?;
    // `get-value` needs at least one term, so there is always an x0.
    let columns = 0..system.columns().max(1);
    for column in columns.clone() {
        declare(out, &format!("x{column}"), "Real")?;
        if maxima {
            declare(out, &format!("f{column}"), "Bool")?;
        } else {
            let storage = Storage::new();
            let terms = Terms(&storage);
            let sign =
                terms.apply("<=", &[terms.number(&Rational::ZERO), terms.variable('x', column)]);
            writeln!(out, "{}", Command::Assert(sign))?;
        }
    }
    for (index, row) in system.rows().enumerate() {
        let storage = Storage::new();
        let terms = Terms(&storage);
        if maxima {
            declare(out, &format!("y{index}"), "Real")?;
        }
        let condition = if maxima { terms.max_row(row, index) } else { terms.sum_row(row) };
        writeln!(out, "{}", Command::Assert(condition))?;
    }
    let storage = Storage::new();
    let prefixes = if maxima { "xf" } else { "x" };
    let names =
        prefixes.chars().flat_map(|prefix| columns.clone().map(move |column| (prefix, column)));
    let wanted: Vec<_> =
        names.map(|(prefix, column)| Terms(&storage).variable(prefix, column)).collect();
    writeln!(out, "{}\n{}", Command::CheckSat, Command::GetValue(&wanted))
}
