//! The `gfbc` command.

fn main() -> std::process::ExitCode {
    gfbc::run_command_line()
}
