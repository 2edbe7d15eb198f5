//! The commands in the manual run, and print what it shows.
//!
//! In a `console` block, a line that starts with `$` is a command. The lines after it must come up
//! in its output, in order; `…` stands for anything, and the width of spaces does not count.

use crate::shell::{Scratch, project};

fn matches(line: &str, pattern: &str) -> bool {
    let squeezed = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let (line, pattern) = (squeezed(line), squeezed(pattern));
    let in_order =
        pattern.split('…').try_fold(&line[..], |rest, piece| Some(rest.split_once(piece)?.1));
    if pattern.contains('…') { in_order.is_some() } else { line == pattern }
}

#[test]
fn every_console_block_is_true() {
    let pages = project("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "md"));
    let mut commands = 0;
    for page in pages.chain([project("README.md")]) {
        let (text, scratch) = (std::fs::read_to_string(&page).unwrap(), Scratch::new());
        let blocks = text.split("```console").skip(1).filter_map(|rest| rest.split("```").next());
        for step in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let mut lines = step.lines();
            let command = lines.next().unwrap().replace("cargo run --release --", "simatrix");
            let ran = scratch.run(&format!("{{ {command}; }} 2>&1"));
            let mut output = ran.out.lines();
            assert!(
                lines.all(|pattern| output.any(|line| matches(line, pattern))),
                "{}: {step}\nprinted\n{}",
                page.display(),
                ran.out
            );
            assert!(
                matches!(ran.code, Some(0 | 1)) || step.contains("\nerror: "),
                "{}: {command}: {ran:?}",
                page.display()
            );
            commands += 1;
        }
    }
    assert!(commands > 20, "only {commands} commands were found");
}
