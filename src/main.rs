//! The `wakelab` command.

fn main() -> std::process::ExitCode {
    wakelab::command_line(std::env::args_os()).into()
}
