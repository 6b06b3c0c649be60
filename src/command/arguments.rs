//! The command line. The comments on its fields are the text of `--help`.

use crate::render::{Channels, Lane};
use crate::text::{Unit, find_parameter, parse_quantity, parse_value};
use audio_file::{Depth, Format};
use clap::{Args, Parser};
use engine::Id;
use std::num::NonZeroU32;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  ripieno demo
  ripieno render solo.wav -o choir.wav --preset \"Large Choir\"
  ripieno render tracks -o sections --stems --set voices=24
  ripieno learn violins.wav -o violins.imprint

The exit status is 1 for a failure and 2 for a wrong call.";

const RENDER_EXAMPLES: &str = "\
Examples:
  A choir from one singer:
    ripieno render solo.wav -o choir.wav --preset \"Large Choir\"
  A song's tracks, on the beat, with stems:
    ripieno render tracks -o sections --stems --set timing=\"On Beat\"
  Four doubles, to place and mix one by one:
    ripieno render alto.wav -o doubles --preset Double --set mix=100 --takes 4
  A section that swells from 2 to 48 players in 8 seconds:
    ripieno render cello.flac -o swell.wav --automate voices=0:2,8:48
  The beating of a recorded section, in 24 bits:
    ripieno render solo.wav -o out.wav --imprint violins.imprint --set blend=100 --bits 24
  A whole session as FLAC, with no clipping:
    ripieno render session -o sections --recursive --format flac --peak -1
  A pad that loops, from one channel of a field recorder's file:
    ripieno render drone.wav -o pad.wav --channel 3 --loop

`ripieno params` lists the IDs and their ranges, and `ripieno presets` the presets.";

const LEARN_EXAMPLES: &str = "\
Example:
  ripieno learn violins.wav -o violins.imprint
  ripieno render solo.wav -o section.wav --imprint violins.imprint --set blend=100";

/// Turns one singer or string player into a section.
#[derive(Parser)]
#[command(name = "ripieno", version, after_help = EXAMPLES)]
pub enum Call {
    /// Write a synthetic sung phrase, as a solo and as a growing section
    Demo(Demo),
    /// Render audio files, or folders of them, to WAV or FLAC
    #[command(after_help = RENDER_EXAMPLES)]
    Render(Render),
    /// Learn an imprint from a recording of a section that holds one note in unison
    #[command(after_help = LEARN_EXAMPLES)]
    Learn(Learn),
    /// List the parameters, with their IDs and ranges
    Params(Listing),
    /// List the factory presets and your own
    Presets(Listing),
}

#[derive(Args)]
pub struct Demo {
    /// The folder for solo.wav and section.wav
    #[arg(short, long, value_name = "DIR", default_value = "ripieno-demo")]
    pub output: PathBuf,
}

#[derive(Args)]
pub struct Render {
    /// Recordings (WAV, AIFF, FLAC, MP3, M4A, Ogg, Opus, videos and more), or folders of them
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// A name that ends in .wav or .flac, or a folder
    #[arg(short, long, value_name = "FILE|DIR")]
    pub output: PathBuf,
    /// Start from a preset, by its name or from a .toml file
    #[arg(long, value_name = "NAME|FILE")]
    pub preset: Option<PathBuf>,
    /// Set a parameter, with or without its unit; may be repeated
    #[arg(long, value_name = "ID=VALUE", value_parser = parse_assignment)]
    pub set: Vec<(Id, f32)>,
    /// Move a parameter in ramps between points; may be repeated
    #[arg(long, value_name = "ID=SECONDS:VALUE,...")]
    pub automate: Vec<Lane>,
    /// Beat as in an imprint from `ripieno learn`; selects the Imprint model
    #[arg(long, value_name = "FILE")]
    pub imprint: Option<PathBuf>,
    /// Also write NAME.dry.wav, NAME.ensemble.wav and NAME.reverb.wav, which add up to the mix
    #[arg(long)]
    pub stems: bool,
    /// Render N takes, counting up from Take, into a folder as NAME.take1.wav and so on
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = parse_takes)]
    pub takes: Option<NonZeroU32>,
    /// For outputs in a folder; a file's name chooses by itself [default: wav]
    #[arg(long, value_name = "wav|flac", value_parser = parse_format)]
    pub format: Option<Format>,
    /// 16 or 24 for dithered integers, 32 for floats [default: 32 in WAV, 24 in FLAC]
    #[arg(long, value_name = "16|24|32", value_parser = parse_depth)]
    pub bits: Option<Depth>,
    /// Give all of an input's outputs one gain, so that the highest of them peaks here
    #[arg(long, value_name = "DBFS", allow_hyphen_values = true, value_parser = parse_peak)]
    pub peak: Option<f32>,
    /// Take this channel, or these two, counted from 1, of a file with any number
    #[arg(long, value_name = "N[,N]")]
    pub channel: Option<Channels>,
    /// Write one channel, as the plugin plays on a mono track
    #[arg(long)]
    pub mono: bool,
    /// End where the input ends
    #[arg(long)]
    pub no_tail: bool,
    /// The input is a loop: keep its length, wrap the tail round, and leave no seam
    #[arg(long = "loop")]
    pub is_loop: bool,
    /// Take folders within folders, and keep the tree
    #[arg(long)]
    pub recursive: bool,
    /// Replace outputs that exist; an input is never replaced
    #[arg(long)]
    pub force: bool,
}

#[derive(Args)]
pub struct Learn {
    /// An audio file; its first 30 seconds are searched for the note
    pub recording: PathBuf,
    /// The imprint to write
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Replace the output if it exists
    #[arg(long)]
    pub force: bool,
}

#[derive(Args)]
pub struct Listing {
    /// Print an array of objects
    #[arg(long)]
    pub json: bool,
}

fn parse_assignment(text: &str) -> Result<(Id, f32), String> {
    let (name, value) = text
        .split_once('=')
        .ok_or("write ID=VALUE, as in voices=24")?;
    let id = find_parameter(name)?;
    Ok((id, parse_value(id, value)?))
}

fn parse_format(text: &str) -> Result<Format, &'static str> {
    let mut formats = [Format::Wav, Format::Flac].into_iter();
    (formats.find(|format| text.trim().eq_ignore_ascii_case(format.extension())))
        .ok_or("it must be wav or flac")
}

fn parse_takes(text: &str) -> Result<NonZeroU32, &'static str> {
    (text.trim().parse()).map_err(|_| "it must be a count of 1 or more, as in --takes 4")
}

fn parse_peak(text: &str) -> Result<f32, String> {
    let plain = text.to_lowercase().replace("dbfs", "db");
    match parse_quantity(&plain, Unit::written("dB"))? {
        dbfs @ -96.0..=0.0 => Ok(dbfs as f32),
        _ => Err("it must be from -96 to 0, as in --peak -1".to_owned()),
    }
}

fn parse_depth(text: &str) -> Result<Depth, &'static str> {
    match text.trim() {
        "16" => Ok(Depth::Integer16),
        "24" => Ok(Depth::Integer24),
        "32" => Ok(Depth::Float32),
        _ => Err("it must be 16, 24 or 32"),
    }
}
