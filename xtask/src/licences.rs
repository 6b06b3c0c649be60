//! Gathers the licences of all that is compiled into the plugin and the command.

use crate::build::LIBRARY;
use crate::run;
use anyhow::{Context, Result, ensure};
use cargo_metadata::{MetadataCommand, Package};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;
use walkdir::WalkDir;

const PREFACE: &str = "\
Ripieno contains the Rust standard library (MIT OR Apache-2.0), the fonts in plugin-assets/fonts,
and the crates below, all unchanged. Each crate's source is at the address beside it. Where a crate
offers a choice of licences, Ripieno takes one that is not the GPL or the LGPL.

The list is followed by every licence and notice that these works carry. For a crate that carries
none, the copyright is its authors', and the terms are those in LICENSE-APACHE or LICENSE-MIT, or
these, of the ISC licence:

    Permission to use, copy, modify, and/or distribute this software for any purpose with or without
    fee is hereby granted, provided that the above copyright notice and this permission notice
    appear in all copies.

    THE SOFTWARE IS PROVIDED \"AS IS\" AND THE AUTHOR DISCLAIMS ALL WARRANTIES WITH REGARD TO THIS
    SOFTWARE INCLUDING ALL IMPLIED WARRANTIES OF MERCHANTABILITY AND FITNESS. IN NO EVENT SHALL THE
    AUTHOR BE LIABLE FOR ANY SPECIAL, DIRECT, INDIRECT, OR CONSEQUENTIAL DAMAGES OR ANY DAMAGES
    WHATSOEVER RESULTING FROM LOSS OF USE, DATA OR PROFITS, WHETHER IN AN ACTION OF CONTRACT,
    NEGLIGENCE OR OTHER TORTIOUS ACTION, ARISING OUT OF OR IN CONNECTION WITH THE USE OR PERFORMANCE
    OF THIS SOFTWARE.
";

pub fn collect(triples: &[String]) -> Result<String> {
    let mut list = String::new();
    // Many crates carry the very same text.
    let mut owners_by_text: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    let mut gather = |owner: &str, folder: &Path| -> Result<()> {
        for text in notices_in(folder)? {
            owners_by_text
                .entry(text)
                .or_default()
                .insert(owner.to_owned());
        }
        Ok(())
    };
    gather("the fonts", Path::new("plugin-assets"))?;
    for package in shipped_crates(triples)? {
        let title = format!("{} {}", package.name, package.version);
        let licence = package
            .license
            .with_context(|| format!("{title} names no licence"))?;
        ensure!(
            licence.split(" OR ").any(|choice| !choice.contains("GPL")),
            "{title} is under {licence}, which Ripieno's licence cannot carry"
        );
        writeln!(list, "{title}: {licence}")?;
        if !package.authors.is_empty() {
            writeln!(list, "    by {}", package.authors.join(", "))?;
        }
        let registry = format!("the crate {} in Cargo's registry", package.name);
        writeln!(list, "    {}", package.repository.unwrap_or(registry))?;
        gather(
            &title,
            package.manifest_path.with_file_name("").as_std_path(),
        )?;
    }

    let mut document = format!("{PREFACE}\n{list}");
    for (text, owners) in owners_by_text {
        let rule = "=".repeat(100);
        let owners = Vec::from_iter(owners).join("\n");
        write!(document, "\n{rule}\n{owners}\n{rule}\n\n{text}\n")?;
    }
    Ok(document)
}

/// `cargo tree` knows what a release links, without what only tests and macros use, and
/// `cargo metadata` knows where each crate is.
fn shipped_crates(triples: &[String]) -> Result<Vec<Package>> {
    let with_flag = |flag: &str| -> Vec<String> {
        let options = triples.iter().map(|triple| format!("{flag}={triple}"));
        options.chain(["--locked".to_owned()]).collect()
    };
    let tree = run(Command::new("cargo")
        .args([
            "tree",
            "--package",
            LIBRARY,
            "--prefix=none",
            "--edges=normal,no-proc-macro",
        ])
        .args(with_flag("--target")))?;
    let metadata = MetadataCommand::new()
        .other_options(with_flag("--filter-platform"))
        .exec()?;
    let linked = |package: &Package| {
        let version = format!("v{}", package.version);
        (tree.lines()).any(|line| line.split(' ').take(2).eq([&package.name, &*version]))
    };
    let from_others = metadata
        .packages
        .into_iter()
        .filter(|package| package.source.is_some());
    Ok(from_others.filter(linked).collect())
}

fn notices_in(folder: &Path) -> Result<Vec<String>> {
    const NAMES: [&str; 7] = [
        "licence",
        "license",
        "unlicense",
        "copying",
        "copyright",
        "notice",
        "ofl",
    ];
    let mut texts = Vec::new();
    for entry in WalkDir::new(folder).max_depth(3) {
        let path = entry?.into_path();
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let is_notice = NAMES.iter().any(|start| name.starts_with(start))
            && !name.ends_with(".rs")
            && !name.contains("gpl");
        if is_notice && path.is_file() {
            let text = String::from_utf8_lossy(&fs::read(&path)?).replace("\r\n", "\n");
            texts.push(text.trim_end().to_owned());
        }
    }
    Ok(texts)
}
