//! The tasks behind `cargo xtask`.

mod build;
mod install;
mod licences;
mod package;
mod repair;
mod tree;

use anyhow::{Context, Result};
use build::{Platform, Project};
use std::process::ExitCode;

const USAGE: &str = "\
Usage: cargo xtask TASK

  install                     Build the plugin, and put it in your plugin folders
  uninstall                   Remove it from them
  package                     Make an archive of the plugin, the command and the manual
  package --universal         The same for both kinds of Mac, on macOS
  package --target TRIPLE     The same for another platform
  bundle ripieno --release    Build the plugin into target/bundled; takes cargo's options
  measure --help              Measure how far recordings lie from those of a real section";

fn main() -> ExitCode {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["install"] => install::install(),
        ["uninstall"] => install::uninstall(),
        ["package"] => package::package(&Platform::Host),
        ["package", "--universal"] => package::package(&Platform::UniversalMac),
        ["package", "--target", triple] => package::package(&Platform::Cross(triple.to_owned())),
        ["bundle", build::PACKAGE, ..] => {
            Project::enter().and_then(|project| project.bundle(&words[2..]))
        }
        ["measure", ..] => match measure(&words[1..]) {
            Ok(code) => return code,
            Err(error) => Err(error),
        },
        ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// Builds and runs `crates/measure`, which reports its own errors. As a program of its own, it keeps
/// the other tasks from waiting for the codecs.
fn measure(arguments: &[String]) -> Result<ExitCode> {
    let status = std::process::Command::new(env!("CARGO"))
        .args(["run", "--package=ripieno-measure", "--"])
        .args(arguments)
        .status()
        .context("cannot run cargo")?;
    Ok(ExitCode::from(status.code().map_or(1, |code| code as u8)))
}

/// Runs a program, and returns what it printed.
fn run(command: &mut std::process::Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.stderr(std::process::Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot run {program}"))?;
    anyhow::ensure!(output.status.success(), "{program} failed");
    Ok(String::from_utf8(output.stdout)?)
}
