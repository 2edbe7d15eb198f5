//! The command `solvers --test`.

use serde_json::json;

use super::arguments::Solvers;
use super::io::{self, BAD, GOOD};
use super::session::Session;
use super::{Exit, json};
use crate::error::Result;
use crate::exchange::{Mark, PROBLEM_COUNT, try_out};
use crate::present::table;

/// A word for the mark, and the reason for it.
fn spelled(mark: &Mark) -> (&'static str, String) {
    let in_one_line = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    match mark {
        Mark::Right => ("right", String::new()),
        Mark::Inexact(fault) => {
            ("inexact", format!("{}, as float solvers may", in_one_line(fault)))
        }
        Mark::Wrong(fault) => ("wrong", in_one_line(fault)),
        Mark::Skipped => ("skipped", "it does not take this kind of problem".to_owned()),
    }
}

pub(super) fn test(solvers: &Solvers, name: Option<&str>, session: &Session) -> Result<Exit> {
    let registry = solvers.files.registry()?;
    let installed = registry.backends().filter(|backend| backend.locate().is_ok());
    let names: Vec<_> =
        name.map_or_else(|| installed.map(|backend| backend.name()).collect(), |name| vec![name]);
    let (mut rows, mut objects, mut wrong) = (Vec::new(), Vec::new(), 0);
    for (name, later) in names.iter().copied().zip((0..names.len() as u32).rev()) {
        // A solver that hangs on every problem still leaves time for those after it.
        let options =
            session.options(&solvers.limits).timeout(session.remaining() / (PROBLEM_COUNT + later));
        for (problem, mark) in session.clearing_up(|| try_out(&registry.choose(name)?, &options))? {
            let (result, reason) = spelled(&mark);
            wrong += usize::from(matches!(mark, Mark::Wrong(_)));
            objects.push(
                json!({"solver": name, "problem": problem, "result": result, "reason": reason}),
            );
            rows.push(vec![name.to_owned(), problem.to_owned(), result.to_owned(), reason]);
        }
    }
    let (exit, verdict, style, headline) = match wrong {
        0 => (Exit::Yes, "passed", GOOD, "no answer is wrong".to_owned()),
        _ => (
            Exit::No,
            "failed",
            BAD,
            format!("{wrong} of {} answers are wrong or missing", rows.len()),
        ),
    };
    io::print(&if solvers.json.json {
        json::text(&json!({"verdict": verdict, "tests": objects}))
    } else {
        format!("{style}{verdict}{style:#}: {headline}\n{}", table(&rows))
    })?;
    Ok(exit)
}
