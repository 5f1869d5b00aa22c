//! `teiscope man`, which prints the manual page.

use std::io::Write;

use clap::CommandFactory;

use super::Cli;

/// Writes one page for all: the program, and then the options of each command.
pub fn write(out: &mut dyn Write) -> std::io::Result<()> {
    let mut program = Cli::command().disable_help_subcommand(true);
    program.build();
    let page = clap_mangen::Man::new(program.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    page.render_extra_section(out)?;
    let mut pending: Vec<&clap::Command> = program.get_subcommands().collect();
    pending.reverse();
    while let Some(command) = pending.pop() {
        pending.extend(command.get_subcommands().collect::<Vec<_>>().into_iter().rev());
        let (page, mut text) = (clap_mangen::Man::new(command.clone()), Vec::new());
        page.render_synopsis_section(&mut text)?;
        page.render_description_section(&mut text)?;
        page.render_options_section(&mut text)?;
        if command.get_after_help().is_some() {
            page.render_extra_section(&mut text)?;
        }
        writeln!(out, ".SH \"{}\"", command.get_bin_name().unwrap_or(command.get_name()).to_uppercase())?;
        out.write_all(String::from_utf8_lossy(&text).replace("\n.SH ", "\n.SS ").as_bytes())?;
    }
    Ok(())
}
