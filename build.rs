//! On Linux, the command takes the C++ library that Clp needs statically. Loading it would be a tenth of a small run.

use std::path::{Path, PathBuf};
use std::process::Command;

const ARCHIVE: &str = "libstdc++.a";

/// A folder that holds the archive alone, so that the linker prefers it to the shared library.
fn folder() -> Option<PathBuf> {
    let variable = |name| std::env::var(name).ok();
    let is_native =
        variable("TARGET")? == variable("HOST")? && variable("TARGET")?.ends_with("linux-gnu");
    is_native.then_some(())?;
    let compiler = variable("CXX").unwrap_or("c++".to_owned());
    let answer = Command::new(compiler).arg(format!("-print-file-name={ARCHIVE}")).output().ok()?;
    let archive = String::from_utf8(answer.stdout).ok()?;
    let folder = PathBuf::from(variable("OUT_DIR")?);
    std::fs::copy(Path::new(archive.trim()), folder.join(ARCHIVE)).ok().map(|_| folder)
}

fn main() {
    println!("cargo:rerun-if-env-changed=CXX");
    if let Some(folder) = folder() {
        println!("cargo:rustc-link-arg-bins=-L{}", folder.display());
    }
}
