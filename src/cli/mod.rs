//! The `wakelab` command: from its arguments to its exit status.

mod arguments;
mod cases;
mod console;
mod reports;
mod runs;

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

use clap::Parser;

use crate::Error;
use crate::sweep::slurm;
use crate::text::printable;
use crate::trouble::Result;
use arguments::Command;

/// Does what the `wakelab` command does with these arguments, the program's name first, and returns
/// its exit status: 0 done, 2 bad input, 1 a run that failed.
pub fn command_line(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments: Vec<OsString> = arguments.into_iter().collect();
    let called_as = PathBuf::from(arguments.first().cloned().unwrap_or_default());
    command_line_of(&slurm::own_launcher(&called_as), arguments)
}

/// As [`command_line`], within a host such as Python. Slurm's jobs start wakelab by `launcher`.
#[doc(hidden)]
pub fn command_line_of(launcher: &[OsString], arguments: Vec<OsString>) -> u8 {
    let command = match Command::try_parse_from(arguments) {
        Ok(command) => command,
        Err(usage) => return print_usage(&usage),
    };
    let Err(trouble) = execute(command, launcher) else { return 0 };
    let error = Error::from(trouble);
    // A closed pipe is no reason to panic, here or below.
    let _ = writeln!(std::io::stderr(), "error: {}", printable(&error.to_string()));
    error.exit_status()
}

/// Prints the help, the version, or what is wrong with the arguments. Returns the exit status.
fn print_usage(usage: &clap::Error) -> u8 {
    if usage.use_stderr() {
        // Clap's own printing would pass on the escape codes of an argument that it quotes.
        let _ = write!(std::io::stderr(), "{}", printable(&usage.to_string()));
    } else {
        let _ = usage.print();
    }
    usage.exit_code() as u8
}

fn execute(command: Command, launcher: &[OsString]) -> Result<()> {
    match command {
        Command::Run(arguments) => runs::run_case(&arguments),
        Command::Sweep(arguments) => runs::sweep(&arguments, launcher),
        Command::Stability(arguments) => runs::analyse(arguments, "stability"),
        Command::Linearise(arguments) => runs::analyse(arguments, "linear"),
        Command::Verify { dir, threads, resume: _ } => runs::verify(&dir, threads.jobs),
        Command::Extend { dir, average, output } => runs::extend(&dir, average, &output),
        Command::Validate => runs::validate(),
        Command::Identify { request, out } => reports::identify(&request, out),
        Command::Post { dir } => reports::post(&dir),
        Command::Check(arguments) => cases::check(&arguments),
        Command::Cases { name: Some(name) } => cases::print_builtin(&name),
        Command::Cases { name: None } => {
            cases::list_builtin();
            Ok(())
        }
        Command::Schema => {
            cases::print_schema();
            Ok(())
        }
    }
}
