//! Builds the two bundles and the command.

use crate::repair::repair;
use crate::{run, tree};
use anyhow::{Context, Result};
use cargo_metadata::MetadataCommand;
use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const PACKAGE: &str = "ripieno";
/// The package of the dynamic library.
pub const LIBRARY: &str = "ripieno-plugin";
pub const CLAP: &str = "Ripieno.clap";
pub const VST3: &str = "Ripieno.vst3";

pub enum Platform {
    Host,
    Cross(String),
    UniversalMac,
}

impl Platform {
    pub fn triples(&self) -> Result<Vec<String>> {
        Ok(match self {
            Self::Host => {
                let triple = run(Command::new("rustc").args(["--print", "host-tuple"]))?;
                vec![triple.trim().to_owned()]
            }
            Self::Cross(triple) => vec![triple.clone()],
            Self::UniversalMac => ["x86_64-apple-darwin", "aarch64-apple-darwin"]
                .map(str::to_owned)
                .into(),
        })
    }
}

pub struct Project {
    pub version: String,
    pub target_folder: PathBuf,
}

impl Project {
    /// Makes the project's root the working folder.
    pub fn enter() -> Result<Self> {
        let own_folder = env::var_os("CARGO_MANIFEST_DIR").context("run this as `cargo xtask`")?;
        env::set_current_dir(Path::new(&own_folder).join(".."))?;
        let metadata = MetadataCommand::new().no_deps().exec()?;
        let package = metadata
            .packages
            .iter()
            .find(|package| package.name == PACKAGE);
        Ok(Self {
            version: package
                .context("the package is missing")?
                .version
                .to_string(),
            target_folder: metadata.target_directory.into(),
        })
    }

    pub fn bundled(&self, name: &str) -> PathBuf {
        self.target_folder.join("bundled").join(name)
    }

    pub fn bundle(&self, cargo_options: &[String]) -> Result<()> {
        compile(cargo_options)?;
        self.wrap(cargo_options, false)
    }

    /// Builds the bundles for release, and returns the path of the command.
    pub fn release(&self, platform: &Platform) -> Result<PathBuf> {
        let mut options = ["--release", "--locked"].map(str::to_owned).to_vec();
        let triples = platform.triples()?;
        let name = if triples[0].contains("windows") {
            "ripieno.exe"
        } else {
            PACKAGE
        };
        let command_for = |folder: &str| self.target_folder.join(folder).join("release").join(name);
        match platform {
            Platform::Host => self.bundle(&options).map(|()| command_for("")),
            Platform::Cross(triple) => {
                options.push(format!("--target={triple}"));
                self.bundle(&options).map(|()| command_for(triple))
            }
            Platform::UniversalMac => {
                let targets = triples.iter().map(|triple| format!("--target={triple}"));
                let for_both: Vec<_> = options.iter().cloned().chain(targets).collect();
                compile(&for_both)?;
                self.wrap(&options, true)?;
                let universal = self.target_folder.join("release").join("ripieno-universal");
                let halves = triples.iter().map(|triple| command_for(triple));
                run(Command::new("lipo")
                    .arg("-create")
                    .args(halves)
                    .arg("-output")
                    .arg(&universal))?;
                Ok(universal)
            }
        }
    }

    fn wrap(&self, cargo_options: &[String], universal: bool) -> Result<()> {
        // A bundle from an earlier build may hold another platform's library.
        for name in [CLAP, VST3] {
            tree::remove(&self.bundled(name))?;
        }
        nice_plug_xtask::bundle(&self.target_folder, LIBRARY, cargo_options, universal)?;
        for name in [CLAP, VST3] {
            repair(&self.bundled(name), &self.version)
                .with_context(|| format!("cannot finish {name}"))?;
        }
        Ok(())
    }
}

/// Builds the command and the plugin's library.
fn compile(cargo_options: &[String]) -> Result<()> {
    let options = [&["--config=.cargo/bundle.toml".to_owned()], cargo_options].concat();
    nice_plug_xtask::build(&[PACKAGE, LIBRARY].map(str::to_owned), &options)
}
