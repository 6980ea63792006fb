//! `glaux completions` and `glaux man`

use std::io::{self, Write};

use anyhow::Result;
use clap::{Args, Command};
use clap_complete::Shell;
use clap_mangen::roff::{Roff, roman};

use crate::cli::output::{Format, Output};
use crate::cli::{Console, Status};

const STDOUT: Output = Output {
    path: None,
    format: Format::Text,
};

/// Print a shell's completion script
#[derive(Debug, Args)]
#[command(
    after_help = "Example:\n  glaux completions bash > ~/.local/share/bash-completion/completions/glaux"
)]
pub(in crate::cli) struct Completions {
    /// The shell to complete for
    shell: Shell,
}

impl Completions {
    pub fn run(&self, console: &Console, mut all: Command) -> Result<Status> {
        // The generator panics if it cannot write, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut all, "glaux", &mut script);
        STDOUT.write(console, |out| out.write_all(&script))?;
        Ok(Status::Yes)
    }
}

/// Print the man page
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  glaux man > ~/.local/share/man/man1/glaux.1")]
pub(in crate::cli) struct Man {}

impl Man {
    pub fn run(&self, console: &Console, all: &Command) -> Result<Status> {
        STDOUT.write(console, |out| write_page(out, all))?;
        Ok(Status::Yes)
    }
}

/// One page for all commands, each with its own `--help`.
fn write_page(out: &mut dyn Write, all: &Command) -> io::Result<()> {
    let mut root = all.clone().disable_help_subcommand(true);
    let page = clap_mangen::Man::new(root.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    let mut roff = Roff::new();
    let mut verbatim = |request: &str, title: &str, text: &str| {
        roff.control(request, [title]).control("nf", []);
        text.lines().for_each(|line| _ = roff.text([roman(line)]));
        roff.control("fi", []);
    };
    verbatim("SH", "COMMANDS", "");
    for command in root.get_subcommands_mut() {
        let name = format!("glaux {}", command.get_name());
        verbatim(
            "SS",
            &name,
            &command.clone().bin_name(&name).render_help().to_string(),
        );
    }
    verbatim("SH", "NOTES", crate::cli::AFTER_HELP);
    roff.to_writer(out)
}
