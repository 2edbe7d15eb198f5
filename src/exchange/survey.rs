//! A cross-check of every pair in a folder, and what it says of each solver.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use simatrix_backends::Solver;
use simatrix_formats::Rational;

use super::{Agreement, Consultation};
use crate::error::{Error, Result};
use crate::evidence::{Direction, Verdict};
use crate::files::Reader;
use crate::parallel;
use crate::questions::Options;

/// Files that go with an automaton, and are none.
const COMPANIONS: [&str; 5] = ["lab", "sta", "srew", "trew", "syms"];
const SIDES: [&str; 2] = [".left.", ".right."];

/// Each NAME of a `NAME.left.*` or a `NAME.right.*` in `folder`, in order, with its two files; or with
/// an error, if a side has no file or several.
///
/// # Errors
///
/// If the folder cannot be read, or has no such file.
pub fn pairs_in(folder: impl AsRef<Path>) -> Result<Vec<(String, Result<[PathBuf; 2]>)>> {
    let (folder, mut found) = (folder.as_ref(), BTreeMap::<String, [Vec<PathBuf>; 2]>::new());
    let unreadable = |error| Error::io(folder.display(), error);
    for entry in folder.read_dir().map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let file = entry.file_name().to_string_lossy().into_owned();
        let splits = (0..2).filter_map(|side| Some((file.rsplit_once(SIDES[side])?, side)));
        if let Some(((name, kind), side)) = splits.max_by_key(|split| split.0.0.len())
            && !COMPANIONS.contains(&kind.trim_end_matches(".gz"))
            && !file.starts_with('.')
            && !file.ends_with('~')
        {
            found.entry(name.to_owned()).or_default()[side].push(entry.path());
        }
    }
    if found.is_empty() {
        return Err(Error::argument(
            "folder",
            format!("{} has no files NAME.left.* and NAME.right.*", folder.display()),
        ));
    }
    let pair = |(name, sides): (String, [Vec<PathBuf>; 2])| {
        let [left, right] = [0, 1].map(|side| match &sides[side][..] {
            [only] => Ok(only.clone()),
            all => Err(Error::Invalid(format!(
                "expected one file {name}{}*, and there are {}",
                SIDES[side],
                all.len()
            ))),
        });
        let files = left.and_then(|left| Ok([left, right?]));
        (name, files)
    };
    Ok(found.into_iter().map(pair).collect())
}

/// The cross-check of one pair of a folder, without its evidence.
#[derive(Debug)]
#[non_exhaustive]
pub struct SurveyedPair {
    /// What the names of its files start with.
    pub name: String,
    /// As in [`crate::CrossCheck::agreement`].
    pub agreement: Agreement,
    /// As in [`crate::CrossCheck::exact`].
    pub exact: Verdict,
    /// Each solver's part.
    pub consultations: Vec<Consultation>,
    /// Why it could not be read or posed.
    pub error: Option<Error>,
}

/// How one solver did on all pairs.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Standing {
    /// Its name, and the format that it was given.
    pub solver: String,
    /// The pairs that it was asked about.
    pub asked: usize,
    /// Those on which it made a claim.
    pub answered: usize,
    /// Those on which that claim was false.
    pub contradicted: usize,
    /// The most by which any of its answers breaks a row.
    pub violation: Option<Rational>,
    /// How long it took in all.
    pub time: Duration,
}

/// What solvers said about the pairs in a folder.
#[derive(Debug)]
#[non_exhaustive]
pub struct Survey {
    /// In the order of their names.
    pub pairs: Vec<SurveyedPair>,
    /// The pairs that are missing, since the work was cancelled before they were done.
    pub unfinished: usize,
}

impl Survey {
    /// Runs [`crate::Pair::cross_check`] on all [`pairs_in`] the `folder`. The timeout is for each pair, and
    /// the jobs are for all together.
    pub fn of_folder(
        folder: impl AsRef<Path>,
        reader: &Reader,
        direction: Direction,
        solvers: &[Solver],
        options: &Options,
    ) -> Result<Self> {
        let (all, jobs) =
            (pairs_in(folder)?, options.jobs.map_or_else(parallel::cores, usize::from));
        let share = NonZeroUsize::new(jobs / all.len()).unwrap_or(NonZeroUsize::MIN);
        let quiet = Options { progress: None, ..options.clone().jobs(share) };
        let checked = parallel::each(&all, jobs, |at, (name, files)| {
            let (start, [left, right]) =
                (Instant::now(), files.as_ref().ok().filter(|_| !options.is_cancelled())?);
            options.announce(&format!("{name}, pair {} of {}", at + 1, all.len()));
            let done = reader.pair(left, right).and_then(|pair| {
                let in_time =
                    quiet.clone().timeout(options.timeout.saturating_sub(start.elapsed()));
                pair.cross_check(direction, solvers, &in_time)
            });
            (!options.is_cancelled())
                .then(|| done.map(|done| (done.agreement(), done.exact(), done.consultations)))
        });
        let count = all.len();
        let surveyed = |((name, files), checked): ((String, Result<_>), Option<Result<_>>)| {
            Some(match files.err().map(Err).or(checked)? {
                Ok((agreement, exact, consultations)) => {
                    SurveyedPair { name, agreement, exact, consultations, error: None }
                }
                Err(error) => SurveyedPair {
                    name,
                    agreement: Agreement::Unknown,
                    exact: Verdict::Unknown,
                    consultations: Vec::new(),
                    error: Some(error),
                },
            })
        };
        let pairs = Vec::from_iter(all.into_iter().zip(checked).filter_map(surveyed));
        Ok(Self { unfinished: count - pairs.len(), pairs })
    }

    /// The worst of any pair. One that is unfinished counts as unknown.
    pub fn agreement(&self) -> Agreement {
        let own = if self.unfinished > 0 { Agreement::Unknown } else { Agreement::Consistent };
        self.pairs.iter().map(|pair| pair.agreement).fold(own, Ord::max)
    }

    /// A row for each solver: first those that were least often wrong, then those that answered most, and then the quickest.
    pub fn standings(&self) -> Vec<Standing> {
        let mut rows = BTreeMap::<&str, Standing>::new();
        for part in self.pairs.iter().flat_map(|pair| &pair.consultations) {
            let row = rows
                .entry(&part.solver)
                .or_insert_with(|| Standing { solver: part.solver.clone(), ..Standing::default() });
            row.asked += 1;
            row.answered += usize::from(part.claim.is_ok());
            row.contradicted += usize::from(part.contradicted);
            row.violation = row.violation.take().max(part.violation.clone());
            row.time += part.time;
        }
        let mut rows = Vec::from_iter(rows.into_values());
        rows.sort_by_key(|row| (row.contradicted, std::cmp::Reverse(row.answered), row.time));
        rows
    }
}
