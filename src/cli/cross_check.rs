//! The command `cross-check`.

use serde_json::{Value, json};
use simatrix_backends::Solver;
use simatrix_formats::Rational;

use super::arguments;
use super::flags::Inputs;
use super::io::{self, BAD, GOOD, OPEN};
use super::session::Session;
use super::{Exit, hints, json, search};
use crate::error::{Error, Result};
use crate::evidence::{Direction, Verdict};
use crate::exchange::{Agreement, Consultation, CrossCheck, Standing, Survey};
use crate::files::{DIGITS, Rounding, Text, decimal, escape};
use crate::present::table;
use crate::questions::Options;

fn row<const N: usize>(cells: [&dyn ToString; N]) -> Vec<String> {
    cells.map(ToString::to_string).to_vec()
}

fn claim(entry: &Consultation) -> &'static str {
    match entry.claim {
        Ok(true) => "feasible",
        Ok(false) => "infeasible",
        Err(_) => "no answer",
    }
}

fn violation(amount: Option<&Rational>) -> Option<String> {
    amount.map(|amount| decimal(amount, 2, Rounding::Nearest).0)
}

fn or_dash(cell: Option<String>) -> String {
    cell.unwrap_or("-".to_owned())
}

fn optimum(entry: &Consultation) -> Option<String> {
    entry.optimum.as_ref().map(|factor| decimal(factor, DIGITS, Rounding::Nearest).0)
}

fn entries_json(entries: &[Consultation]) -> Value {
    let object = |entry: &Consultation| {
        json!({
            "solver": entry.solver, "claim": claim(entry), "exact": entry.exact.to_string(), "contradicted": entry.contradicted,
            "violation": violation(entry.violation.as_ref()), "factor": optimum(entry), "seconds": entry.time.as_secs_f64(), "error": entry.claim.as_ref().err(),
        })
    };
    entries.iter().map(object).collect()
}

fn note(about: &str, cause: &str) -> String {
    format!("note: {}\n", escape(&format!("{about}: {}", cause.replace('\n', " "))))
}

fn entries_table(entries: &[Consultation]) -> String {
    let heading = row([&"solver", &"claims", &"exactly", &"worst violation", &"seconds"]);
    let rows = entries.iter().map(|entry| {
        let said =
            optimum(entry).map_or(claim(entry).to_owned(), |factor| format!("factor {factor}"));
        let (worst, seconds) = (
            or_dash(violation(entry.violation.as_ref())),
            format!("{:.3}", entry.time.as_secs_f64()),
        );
        row([
            &entry.solver,
            &said,
            &entry.exact,
            &worst,
            &seconds,
            &if entry.contradicted { "contradicted" } else { "" },
        ])
    });
    let failures =
        entries.iter().filter_map(|entry| Some(note(&entry.solver, entry.claim.as_ref().err()?)));
    table(&Vec::from_iter([heading].into_iter().chain(rows))) + &String::from_iter(failures)
}

/// Prints the report, and returns the exit code of its `agreement`.
fn conclude(
    agreement: Agreement,
    (headline, details): (&str, &str),
    object: Option<Value>,
) -> Result<Exit> {
    let (exit, style) = match agreement {
        Agreement::Consistent => (Exit::Yes, GOOD),
        Agreement::Unknown => (Exit::Unknown, OPEN),
        Agreement::Contradicted => (Exit::No, BAD),
    };
    io::print(
        &object.map_or(format!("{style}{agreement}{style:#}: {headline}\n{details}"), |own| {
            json::text(&own)
        }),
    )?;
    Ok(exit)
}

fn headline(done: &CrossCheck) -> String {
    let (entries, least) =
        (&done.consultations, done.report.certificate().and_then(|proof| proof.factor()));
    let truth = match (done.exact(), least) {
        (_, Some(least)) => format!("there is a matrix with the factor {least}"),
        (Verdict::Found, _) => "there is a matrix".to_owned(),
        _ => "there is no matrix".to_owned(),
    };
    let count = |chosen: fn(&&Consultation) -> bool| entries.iter().filter(chosen).count();
    let answers = count(|entry| entry.claim.is_ok());
    match (done.agreement(), done.exact()) {
        (Agreement::Contradicted, _) => format!(
            "{truth}, but {} of {answers} answers say otherwise",
            count(|entry| entry.contradicted)
        ),
        (Agreement::Unknown, Verdict::Unknown) => format!(
            "nothing settled the problem, and {answers} of {} solvers answered",
            entries.len()
        ),
        (Agreement::Unknown, _) => format!(
            "{truth}, but {answers} of {} solvers answered, which is too few to compare",
            entries.len()
        ),
        (Agreement::Consistent, Verdict::Unknown) => {
            "no solver found a matrix, and nothing proves that there is none".to_owned()
        }
        (Agreement::Consistent, _) => format!("{truth}, and no solver says otherwise"),
    }
}

/// What the flags ask of a pair or of a folder.
struct Request<'a> {
    flags: &'a arguments::CrossCheck,
    direction: Direction,
    solvers: Vec<Solver>,
}

impl Request<'_> {
    fn apply(&self, options: Options) -> Options {
        self.flags
            .solver_timeout
            .into_iter()
            .fold(self.flags.matrix.apply(options), Options::solver_timeout)
    }

    fn pair(&self, right: &std::path::Path, session: &Session) -> Result<Exit> {
        let arguments::CrossCheck { left, answers, problem, reading, searching, matrix, .. } =
            self.flags;
        if problem.is_some() && !matrix.is_plain() {
            return Err(Error::Invalid(
                "--problem has its own terms and settings, and takes no others".to_owned(),
            ));
        }
        let others = problem.iter().chain(answers).map(AsRef::as_ref);
        let inputs = Inputs { others: others.collect(), ..Inputs::new(reading, left, Some(right)) };
        let mut consultations = Vec::new();
        let outcome = search::run(&inputs, searching, session, |pair, options| {
            let stored = answers.iter().map(|path| (path.display().to_string(), Text::open(path)));
            let done = match problem {
                Some(problem) => pair.cross_check_texts(
                    &Text::open(problem)?,
                    &Vec::from_iter(stored),
                    &options,
                )?,
                None => pair.cross_check(self.direction, &self.solvers, &self.apply(options))?,
            };
            session.report_when_interrupted();
            consultations = done.consultations;
            Ok(done.report)
        })?;
        let done = CrossCheck { consultations, report: outcome.report };

        let object = json!({
            "verdict": done.agreement().to_string(), "exact": done.exact().to_string(),
            "factor": done.report.certificate().and_then(|proof| Some(proof.factor()?.to_string())),
            "solvers": entries_json(&done.consultations), "seconds": outcome.total.as_secs_f64(), "notes": outcome.notes,
        });
        let notes =
            String::from_iter(outcome.notes.iter().map(|own| format!("note: {}\n", escape(own))));
        let words = (&*headline(&done), &*(entries_table(&done.consultations) + &notes));
        conclude(done.agreement(), words, searching.json.then_some(object))
    }

    fn folder(&self, session: &Session) -> Result<Exit> {
        let arguments::CrossCheck { left: folder, reading, searching, .. } = self.flags;
        if !folder.is_dir() {
            return Err(Error::Invalid(format!(
                "{} is no folder; give a folder of pairs, or two automata",
                folder.display()
            )));
        } else if searching.certificate.is_some() || searching.refutation.is_some() {
            return Err(Error::Invalid(
                "--certificate and --refutation take one pair, and no folder".to_owned(),
            ));
        }
        let options = searching.apply(session.options(&searching.limits))?;
        let (options, reader) =
            (self.apply(options).timeout(session.lift_the_deadline()), reading.reader()?);
        session.report_when_interrupted();
        let mut survey = session.clearing_up(|| {
            Survey::of_folder(folder, &reader, self.direction, &self.solvers, &options)
        })?;
        let errors =
            Vec::from_iter(survey.pairs.iter_mut().map(|pair| pair.error.take().map(hints::error)));
        let (headline, details) = survey_words(&survey, &errors);
        let object =
            searching.json.then(|| survey_json(&survey, &errors, session.elapsed().as_secs_f64()));
        let exit = conclude(survey.agreement(), (&headline, &details), object)?;
        Ok(if exit == Exit::Unknown && errors.iter().any(Option::is_some) {
            Exit::Error
        } else {
            exit
        })
    }
}

fn survey_json(survey: &Survey, errors: &[Option<String>], seconds: f64) -> Value {
    let pairs = survey.pairs.iter().zip(errors).map(|(pair, error)| {
        json!({"name": pair.name, "verdict": pair.agreement.to_string(), "exact": pair.exact.to_string(), "solvers": entries_json(&pair.consultations), "error": error})
    });
    let solvers = survey.standings().into_iter().map(|own| {
        json!({"solver": own.solver, "asked": own.asked, "answered": own.answered, "contradicted": own.contradicted, "violation": violation(own.violation.as_ref()), "seconds": own.time.as_secs_f64()})
    });
    json!({"verdict": survey.agreement().to_string(), "pairs": Value::from_iter(pairs), "unfinished": survey.unfinished, "solvers": Value::from_iter(solvers), "seconds": seconds})
}

/// The headline; and a note on each pair that is not consistent, and then the table of solvers.
fn survey_words(survey: &Survey, errors: &[Option<String>]) -> (String, String) {
    let count = |agreement| survey.pairs.iter().filter(|pair| pair.agreement == agreement).count();
    let [consistent, contradicted, unknown] =
        [Agreement::Consistent, Agreement::Contradicted, Agreement::Unknown].map(count);
    let mut headline = format!(
        "of {} pairs, {consistent} are consistent, {contradicted} contradicted and {unknown} unknown",
        survey.pairs.len()
    );
    headline.extend((survey.unfinished > 0).then(|| {
        format!("; {} more were not done when the run was interrupted", survey.unfinished)
    }));
    let notes = survey.pairs.iter().zip(errors).filter_map(|(pair, error)| {
        let names = |chosen: fn(&&Consultation) -> bool| {
            Vec::from_iter(pair.consultations.iter().filter(chosen).map(|own| &*own.solver))
                .join(", ")
        };
        let cause = match (error, pair.agreement, names(|own| own.claim.is_err())) {
            (Some(error), ..) => error.clone(),
            (_, Agreement::Contradicted, _) => {
                format!("exact arithmetic contradicts {}", names(|own| own.contradicted))
            }
            (_, Agreement::Unknown, silent) if silent.is_empty() => {
                "nothing settled the problem".to_owned()
            }
            (_, Agreement::Unknown, silent) => format!("no answer from {silent}"),
            (_, Agreement::Consistent, _) => return None,
        };
        Some(note(&pair.name, &cause))
    });
    let rows = survey.standings().into_iter().map(
        |Standing { solver, asked, answered, contradicted, violation: worst, time }| {
            row([
                &solver,
                &format!("{answered} of {asked}"),
                &contradicted,
                &or_dash(violation(worst.as_ref())),
                &format!("{:.3}", time.as_secs_f64()),
            ])
        },
    );
    let heading = row([&"solver", &"answered", &"contradicted", &"worst violation", &"seconds"]);
    (
        headline,
        String::from_iter(notes) + &table(&Vec::from_iter([heading].into_iter().chain(rows))),
    )
}

pub(super) fn run(flags: &arguments::CrossCheck, session: &Session) -> Result<Exit> {
    let (searching, registry) = (&flags.searching, flags.searching.files.registry()?);
    let names = flags.solvers.iter().chain(&searching.solver);
    let solvers = names.map(|name| searching.choose(&registry, name)).collect::<Result<_>>()?;
    let request = Request {
        flags,
        direction: flags.direction.map_or(Direction::Forward, Into::into),
        solvers,
    };
    match &flags.right {
        Some(right) => request.pair(right, session),
        None => request.folder(session),
    }
}
