//! How two automata were read, as stored files record it. That explains why such a file fails with
//! other flags; it has no part in any check.

use std::collections::BTreeSet;

use serde::Deserialize;

use super::FileFormat;
use super::decode::Text;
use super::read::Settings;
use crate::error::OtherReading;
use crate::views::{Tape, Views};

/// The flags that change what a file means, in a fixed order.
pub(super) fn spell(
    formats: [Option<FileFormat>; 2],
    settings: &Settings,
    views: &Views,
) -> String {
    let mut kinds: Vec<_> = formats
        .into_iter()
        .flatten()
        .filter(|format| {
            format.is_a_kind_of_dot()
                || matches!(format, FileFormat::AutMcrl2 | FileFormat::AutCadp)
        })
        .map(|kind| kind.to_string())
        .collect();
    kinds.dedup();
    let list = |items: BTreeSet<String>| {
        Some(Vec::from_iter(items).join(",")).filter(|list| !list.is_empty())
    };
    let semiring = settings
        .semiring
        .map(|own| if settings.logarithmic { "log".to_owned() } else { own.to_string() });
    let flags = [
        ("from", (!kinds.is_empty()).then(|| kinds.join(","))),
        ("initial", settings.initial.clone()),
        ("semiring", semiring),
        (
            "labels",
            settings.labels.as_ref().and_then(|labels| list(labels.iter().cloned().collect())),
        ),
        ("letters", settings.reads_actions.then(|| "actions".to_owned())),
        ("final", settings.final_label.clone()),
        (
            "symbols",
            settings
                .symbols
                .as_ref()
                .and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned())),
        ),
        ("comma", settings.comma.map(|comma| format!("{comma:?}").to_lowercase())),
        (
            "project",
            views.tape.map(|tape| if tape == Tape::Input { "input" } else { "output" }.to_owned()),
        ),
        ("rename", list(views.renamed.iter().map(|(old, new)| format!("{old}={new}")).collect())),
        ("block", list(views.blocked.iter().cloned().collect())),
        ("hide", list(views.hidden.iter().cloned().collect())),
        (
            "show",
            views
                .shown
                .as_ref()
                .map(|shown| list(shown.iter().cloned().collect()).unwrap_or_default()),
        ),
        ("start", views.starts_uniformly.then(|| "uniform".to_owned())),
        ("length", views.length.map(|length| length.to_string())),
        ("max-length", views.longest.map(|longest| longest.to_string())),
    ];
    let given = flags.into_iter().filter_map(|(flag, value)| Some(format!("--{flag} {}", value?)));
    given.chain(views.is_stuttering.then(|| "--stutter".to_owned())).collect::<Vec<_>>().join(" ")
}

/// What a certificate or a refutation records.
pub(crate) fn recorded_reading(file: &Text) -> Option<String> {
    #[derive(Deserialize)]
    struct Record {
        #[serde(default)]
        reading: String,
    }
    serde_json::from_str::<Record>(&file.text).ok().map(|record| record.reading)
}

/// Whether a certificate or a refutation says that it is about an equivalence.
pub(crate) fn is_about_equivalence(file: &Text) -> bool {
    #[derive(Deserialize)]
    struct Record {
        claim: String,
    }
    serde_json::from_str::<Record>(&file.text).is_ok_and(|own| own.claim.ends_with("equivalent"))
}

/// How the reading `then` differs from that `now`, if it does.
pub(crate) fn other_reading(then: &str, now: &str) -> Option<OtherReading> {
    (then != now).then(|| OtherReading { then: then.to_owned(), now: now.to_owned() })
}
