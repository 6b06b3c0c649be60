//! `ripieno params` and `ripieno presets`.

use super::arguments::Listing;
use super::console;
use crate::preset::{self, Library, Preset};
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
    print_table(["ID", "Name", "Default", "Range"], rows);
}

pub fn presets(listing: &Listing) {
    let library = Library::user();
    let (own, errors) = library.as_ref().map(Library::list).unwrap_or_default();
    errors.iter().for_each(console::warn);
    let factory = preset::factory()
        .into_iter()
        .map(|preset| (preset, "factory"));
    let all = factory.chain(own.into_iter().map(|preset| (preset, "user")));
    if listing.json {
        return print_json(all.map(|(preset, source)| describe_preset(&preset, source)));
    }
    let rows = all.map(|(preset, source)| [preset.name, source.to_owned(), preset.description]);
    print_table(["Name", "Source", "Description"], rows);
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

fn describe_preset(preset: &Preset, source: &str) -> Value {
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
        "source": source,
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

fn print_table<const N: usize>(heading: [&str; N], rows: impl Iterator<Item = [String; N]>) {
    let rows: Vec<_> = [heading.map(str::to_owned)]
        .into_iter()
        .chain(rows)
        .collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        let lengths = rows.iter().map(|row| row[column].chars().count());
        lengths.max().unwrap_or(0)
    });
    for row in &rows {
        let cells = row.iter().zip(widths);
        let line: String = cells
            .map(|(cell, width)| format!("{cell:width$}  "))
            .collect();
        console::say(line.trim_end());
    }
}
