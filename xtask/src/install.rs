//! Puts the bundles in the user's plugin folders, and takes them out again.

use crate::build::{CLAP, Platform, Project, VST3};
use crate::tree;
use anyhow::{Context, Result};
use std::fs;
use std::path::{Path, PathBuf};

const IN_USE: &str = "the plugin may be in use; close your DAW and try again";

pub fn install() -> Result<()> {
    let places = places()?;
    let project = Project::enter()?;
    project.release(&Platform::Host)?;
    for (name, place) in [CLAP, VST3].into_iter().zip(places) {
        replace(&project.bundled(name), &place)?;
        println!("Installed {}", place.display());
    }
    println!("Have your DAW scan for plugins, and look for Ripieno.");
    if cfg!(windows) {
        println!(
            "Some DAWs look only in CLAP and VST3 under C:\\Program Files\\Common Files. If yours \
             does not find it, move the two there."
        );
    }
    Ok(())
}

pub fn uninstall() -> Result<()> {
    for place in places()? {
        if tree::remove(&place).context(IN_USE)? {
            println!("Removed {}", place.display());
        } else {
            println!("There is nothing at {}", place.display());
        }
    }
    Ok(())
}

/// For the CLAP and the VST3, in the per-user folders that their specifications name.
fn places() -> Result<[PathBuf; 2]> {
    let home = dirs::home_dir().context("cannot find your home folder")?;
    let [clap, vst3] = if cfg!(target_os = "macos") {
        ["CLAP", "VST3"].map(|format| home.join("Library/Audio/Plug-Ins").join(format))
    } else if cfg!(windows) {
        let local = dirs::data_local_dir().context("cannot find your AppData folder")?;
        ["CLAP", "VST3"].map(|format| local.join(r"Programs\Common").join(format))
    } else {
        [".clap", ".vst3"].map(|format| home.join(format))
    };
    Ok([clap.join(CLAP), vst3.join(VST3)])
}

/// Writing over a library that a running DAW has loaded would crash it. So the new bundle is
/// copied beside the old one, which stays until the copy is whole.
fn replace(bundle: &Path, place: &Path) -> Result<()> {
    let beside = place.with_added_extension("new");
    tree::remove(&beside)?;
    let outcome = tree::copy(bundle, &beside).and_then(|()| {
        tree::remove(place).context(IN_USE)?;
        fs::rename(&beside, place).with_context(|| format!("cannot write {}", place.display()))
    });
    tree::remove(&beside)?;
    outcome
}
