//! Runs the command in a scratch folder, whose name has a space, beside a copy of the examples.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Scratch(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub errors: String,
}

impl Ran {
    /// Asserts the exit code, and that the output or the errors hold `text`.
    #[track_caller]
    pub fn is(self, code: i32, text: &str) -> Self {
        assert!(
            self.code == Some(code) && (self.out.contains(text) || self.errors.contains(text)),
            "expected {code} and {text:?}: {self:#?}"
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{self:#?}"))
    }
}

impl Scratch {
    pub fn new() -> Self {
        let scratch = Self(tempfile::Builder::new().prefix("simatrix test ").tempdir().unwrap());
        let links = format!(
            "mkdir tmp bin config && cp -r '{}' . && ln -s '{}' data && ln -s '{}' bin/simatrix",
            project("examples").display(),
            project("tests/data").display(),
            env!("CARGO_BIN_EXE_simatrix")
        );
        scratch.run(&links).is(0, "");
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// A shell with `simatrix` on its path, and its own folders for temporary files and config.
    pub fn command(&self, line: &str) -> Command {
        let path = format!("{}:{}", self.path("bin").display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("bash");
        command
            .args(["-o", "pipefail", "-c", line])
            .current_dir(self.0.path())
            .env_remove("CLICOLOR_FORCE")
            .env_remove("NO_COLOR");
        command
            .env("PATH", path)
            .env("TMPDIR", self.path("tmp"))
            .env("XDG_CONFIG_HOME", self.path("config"));
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        let output = assert_cmd::Command::from_std(self.command(line)).output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Ran { code: output.status.code(), out: text(&output.stdout), errors: text(&output.stderr) }
    }

    pub fn temporary_files(&self) -> usize {
        self.path("tmp").read_dir().unwrap().count()
    }
}
