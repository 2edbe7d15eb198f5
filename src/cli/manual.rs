//! Shell completions and the man page, both made from the definition of the command line.

use std::io::Write;

use clap::CommandFactory;
use clap_mangen::Man;

use super::arguments::Cli;
use super::io::{failed, write_to};
use crate::error::Result;

pub(super) fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "simatrix", &mut script);
    write_to(None, |out| out.write_all(&script).map_err(failed))
}

/// A section for each command below `parent`, with its usage, flags and examples.
fn sections(parent: &clap::Command, out: &mut dyn Write) -> std::io::Result<()> {
    for command in parent.get_subcommands().filter(|command| command.get_name() != "help") {
        let (page, mut body) = (Man::new(command.clone()), Vec::new());
        page.render_synopsis_section(&mut body)?;
        page.render_description_section(&mut body)?;
        page.render_options_section(&mut body)?;
        page.render_extra_section(&mut body)?;
        let body = String::from_utf8_lossy(&body)
            .replace("\n.SH EXTRA", "\n.SS EXAMPLES")
            .replace("\n.SH ", "\n.SS ");
        write!(
            out,
            ".SH \"{}\"\n{body}",
            command.get_bin_name().unwrap_or_default().to_uppercase()
        )?;
        sections(command, out)?;
    }
    Ok(())
}

pub(super) fn man_page() -> Result<()> {
    let mut command = Cli::command();
    command.build();
    write_to(None, |out| {
        Man::new(command.clone()).render(out).and_then(|()| sections(&command, out)).map_err(failed)
    })
}
