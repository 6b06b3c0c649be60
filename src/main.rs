//! The `ripieno` command.

fn main() -> std::process::ExitCode {
    ripieno::run_command()
}
