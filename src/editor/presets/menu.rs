//! The menu of presets, in their groups.

use super::shelf::Shelf;
use crate::editor::edits::Edits;
use crate::editor::file_job::{FileJob, Question};
use crate::editor::theme::{ALARM, LABEL};
use crate::editor::widgets::{menu, menu_action, menu_group, menu_option};
use crate::preset::{self, OWN_GROUP, Preset};
use crate::shared::Notice;
use egui::{
    Align, Button, Layout, RectAlign, Response, RichText, ScrollArea, TextWrapMode, Ui, vec2,
};

const PRESET_FILE: Question = Question {
    title: "Choose a preset",
    kind: "Presets",
    extensions: &["toml"],
};

pub fn show(field: &Response, shelf: &mut Shelf, opening: &mut FileJob<Preset>, edits: &mut Edits) {
    let [voices, strings, effects, papers] = preset::factory_groups();
    // Each with the width of its longest name. Together they fit the smallest window.
    let columns = [
        (205.0, &[voices][..]),
        (160.0, &[strings]),
        (190.0, &[effects, papers]),
    ];
    menu(field, "Presets", RectAlign::BOTTOM, |ui| {
        ui.style_mut().wrap_mode = Some(TextWrapMode::Truncate);
        ui.horizontal_top(|ui| {
            for (width, groups) in columns {
                column(ui, width, |ui| {
                    for group in groups {
                        menu_group(ui, group, |ui| entries(ui, group, shelf, edits));
                        ui.add_space(10.0);
                    }
                });
            }
            column(ui, 205.0, |ui| {
                menu_group(ui, OWN_GROUP, |ui| {
                    ScrollArea::vertical().show(ui, |ui| own_entries(ui, shelf, opening, edits));
                });
            });
        });
    });
}

fn column(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui)) {
    let height = ui.content_rect().height() - 110.0;
    let layout = Layout::top_down_justified(Align::LEFT);
    ui.allocate_ui_with_layout(vec2(width, height), layout, |ui| {
        ui.set_width(width);
        contents(ui);
    });
}

fn entries(ui: &mut Ui, group: &str, shelf: &mut Shelf, edits: &mut Edits) {
    let present = shelf.position(edits);
    let places = (0..shelf.presets.len()).filter(|&index| preset::group_at(index) == group);
    for index in places {
        let preset = &shelf.presets[index];
        let entry = menu_option(ui, &preset.name, present == Some(index));
        if explain(entry, preset).clicked() {
            shelf.choose_at(edits, index);
        }
    }
}

fn own_entries(ui: &mut Ui, shelf: &mut Shelf, opening: &mut FileJob<Preset>, edits: &mut Edits) {
    let open = Button::new(RichText::new("Open a preset file…").color(LABEL));
    if menu_action(ui, !opening.is_running(), open).clicked() {
        let load = |path: &_| Preset::load(path).map_err(|error| error.to_string());
        opening.start(PRESET_FILE, load);
    }
    entries(ui, OWN_GROUP, shelf, edits);
    let text = match shelf.refused.len() {
        0 => return,
        1 => "1 file did not load".to_owned(),
        count => format!("{count} files did not load"),
    };
    if menu_action(ui, true, Button::new(RichText::new(text).color(ALARM))).clicked() {
        let reasons: Vec<_> = shelf.refused.iter().map(ToString::to_string).collect();
        edits.shared().notify(Notice::Problem(reasons.join("\n")));
    }
}

pub fn explain(response: Response, preset: &Preset) -> Response {
    if preset.description.is_empty() {
        response
    } else {
        response.on_hover_text(&preset.description)
    }
}
