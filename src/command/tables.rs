//! `ripieno params` and `ripieno presets`.

use super::arguments::Listing;
use super::console;
use crate::preset::{self, Library, OWN_GROUP, Preset};
use crate::text::{format_range, format_value};
use engine::{Id, Kind};
use serde_json::{Map, Value, json};

pub fn parameters(listing: &Listing) {
    if listing.json {
        return print_json(Id::all().map(describe_parameter));
    }
    let rows = Id::all().map(|id| {
        let parameter = id.parameter();
        let default = format_value(id, parameter.default);
        [
            parameter.key.to_owned(),
            parameter.name.to_owned(),
            default,
            format_range(id),
        ]
    });
    let heading = ["ID", "Name", "Default", "Range"].map(str::to_owned);
    aligned([heading].into_iter().chain(rows)).for_each(console::say);
}

pub fn presets(listing: &Listing) {
    let library = Library::user();
    let (own, errors) = library.as_ref().map(Library::list).unwrap_or_default();
    errors.iter().for_each(console::warn);
    let all = [preset::factory(), own].concat();
    let grouped = (all.iter().enumerate()).map(|(index, preset)| (preset::group_at(index), preset));
    if listing.json {
        return print_json(grouped.map(|(group, preset)| describe_preset(preset, group)));
    }
    let rows = (all.iter()).map(|preset| [preset.name.clone(), preset.description.clone()]);
    let mut heading = None;
    for ((group, _), line) in grouped.zip(aligned(rows)) {
        if heading != Some(group) {
            let gap = heading.replace(group).map_or("", |_| "\n");
            console::say(format_args!("{gap}{group}"));
        }
        console::say(format_args!("  {line}"));
    }
    if let Some(library) = library {
        console::say(format_args!(
            "\nYour own presets go in {}",
            library.folder().display()
        ));
    }
}

fn describe_parameter(id: Id) -> Value {
    let parameter = id.parameter();
    let mut object = json!({
        "id": parameter.key,
        "name": parameter.name,
        "group": parameter.group.name(),
        "default": json_value(id, parameter.default),
        "automatable": parameter.automatable,
        "help": parameter.help,
    });
    if let Kind::Choice(names) = parameter.kind {
        object["choices"] = names.into();
    } else {
        object["min"] = json_value(id, parameter.min);
        object["max"] = json_value(id, parameter.max);
        object["unit"] = parameter.unit.into();
    }
    object
}

fn describe_preset(preset: &Preset, group: &str) -> Value {
    let settings: Map<_, _> = Preset::ids()
        .map(|id| {
            (
                id.parameter().key.to_owned(),
                json_value(id, preset.settings.get(id)),
            )
        })
        .collect();
    json!({
        "name": preset.name,
        "description": preset.description,
        "source": if group == OWN_GROUP { "user" } else { "factory" },
        "group": group,
        "settings": settings,
    })
}

fn json_value(id: Id, value: f32) -> Value {
    match id.parameter().kind {
        Kind::Choice(_) => format_value(id, value).into(),
        // Through its digits, since 0.6 widened to 64 bits is 0.6000000238418579.
        Kind::Count | Kind::Number { .. } => value.to_string().parse().unwrap_or_default(),
    }
}

fn print_json(objects: impl Iterator<Item = Value>) {
    console::say(format_args!("{:#}", Value::from_iter(objects)));
}

/// A line for each row, with the cells in columns.
fn aligned<const N: usize>(
    rows: impl Iterator<Item = [String; N]>,
) -> impl Iterator<Item = String> {
    let rows: Vec<_> = rows.collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        let lengths = rows.iter().map(|row| row[column].chars().count());
        lengths.max().unwrap_or(0)
    });
    rows.into_iter().map(move |row| {
        let cells = row.iter().zip(widths);
        let line: String = cells
            .map(|(cell, width)| format!("{cell:width$}  "))
            .collect();
        line.trim_end().to_owned()
    })
}
