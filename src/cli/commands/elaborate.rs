//! The command `elaborate`: writes the three files that the verified checker reads.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use unicode_normalization::is_nfc;

use super::verify::EvidenceFiles;
use crate::automaton::{Automaton, AutomatonExt};
use crate::cli::console;
use crate::cli::output::write_bytes;
use crate::elaborate::{Elaborated, elaborate};
use crate::error::{Error, Result};
use crate::io::{write_file, write_with_silent_steps};

#[derive(Args)]
pub(in crate::cli) struct Elaborate {
    #[command(flatten)]
    files: EvidenceFiles,
    /// The folder for the left automaton, the right one and the evidence
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
}

impl Elaborate {
    pub(in crate::cli) fn run(&self) -> Result<()> {
        let (pair, file) = self.files.read()?;
        let Elaborated { sides: [left, right], evidence } = elaborate(&pair, &file)?;
        let extension = if left.is_tree() { "wta" } else { "wa" };
        let [left_path, right_path] =
            ["left", "right"].map(|side| self.output.join(side).with_extension(extension));
        let evidence_path = self.output.join("evidence.json");

        fs::create_dir_all(&self.output)
            .map_err(|error| Error::io(self.output.display(), error))?;
        let protected = self.files.inputs().protected_files();
        for path in [&left_path, &right_path, &evidence_path] {
            protected.check_output(Some(path))?;
        }
        write_side(&left, Some(self.files.left_file()), &left_path)?;
        write_side(&right, self.files.right_file(), &right_path)?;
        write_bytes(Some(&evidence_path), evidence.as_bytes())?;
        let paths = [left_path, right_path, evidence_path].map(|path| shell_word(&path));
        console::print(&format!("simatrix-verified {}\n", paths.join(" ")))
    }
}

/// Writes an `automaton` to `path`. If its `source` is just that automaton in the same format, this copies
/// the file, so that the reader of simatrix need not be trusted.
fn write_side(automaton: &Automaton, source: Option<&Path>, path: &Path) -> Result<()> {
    let origin = automaton.origin();
    if let Some(source) = source
        && source.extension() == path.extension()
        && source.is_file()
        && origin.reading.is_empty()
        && origin.gaining_cycle.is_none()
    {
        let bytes = fs::read(source).map_err(|error| Error::io(source.display(), error))?;
        // The verified checker compares names as they are spelled, and simatrix in their normal form.
        if str::from_utf8(&bytes).is_ok_and(is_nfc) {
            return write_bytes(Some(path), &bytes);
        }
    }
    write_file(path, |out| write_with_silent_steps(automaton, out))
}

/// A `path` as one word of a shell command.
fn shell_word(path: &Path) -> String {
    let text = path.display().to_string();
    if text.chars().all(|character| character.is_alphanumeric() || "/._-".contains(character)) {
        text
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
