//! Repairs what nice-plug-xtask gets wrong in bundles for macOS and for Windows on ARM.

use crate::run;
use anyhow::{Context, Result, ensure};
use std::fs;
use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;

/// What it writes into every Info.plist.
const STOCK_VERSION: &str = "1.0.0";
const STOCK_IDENTIFIER: &str = "com.nice-plug.ripieno-plugin";

pub fn repair(bundle: &Path, version: &str) -> Result<()> {
    let contents = bundle.join("Contents");
    // A host looks only under the VST3 SDK's name.
    let misnamed = contents.join("arm_64-win");
    if misnamed.is_dir() {
        fs::rename(misnamed, contents.join("arm64-win"))?;
    }
    let description = contents.join("Info.plist");
    if description.is_file() {
        let format = bundle.extension().unwrap_or_default().display();
        describe(&description, version, &format!("ripieno.ensemble.{format}"))?;
        sign(bundle).context("a Mac would not load a bundle whose signature is broken")?;
    }
    Ok(())
}

/// Hosts scan a bundle again when its version changes, and macOS knows bundles by their identifiers.
fn describe(description: &Path, version: &str, identifier: &str) -> Result<()> {
    // Apple allows only the three numbers.
    let numbers = version.split(['-', '+']).next().unwrap_or(version);
    let mut text = fs::read_to_string(description)?;
    for change in [[STOCK_VERSION, numbers], [STOCK_IDENTIFIER, identifier]] {
        let [stock, own] = change.map(|value| format!("<string>{value}</string>"));
        ensure!(text.contains(&stock), "Info.plist has no {stock}");
        text = text.replace(&stock, &own);
    }
    Ok(fs::write(description, text)?)
}

/// With no developer's name. The signature covers Info.plist, so it comes last.
fn sign(bundle: &Path) -> Result<()> {
    let mut codesign = Command::new("codesign");
    match run(codesign.args(["--force", "--sign", "-"]).arg(bundle)) {
        // Other systems lack the program, and nice-plug-xtask has warned of that.
        Err(error) if !cfg!(target_os = "macos") && is_missing_program(&error) => Ok(()),
        outcome => outcome.map(drop),
    }
}

fn is_missing_program(error: &anyhow::Error) -> bool {
    (error.downcast_ref::<std::io::Error>())
        .is_some_and(|error| error.kind() == ErrorKind::NotFound)
}
