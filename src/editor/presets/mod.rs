//! The preset bar: previous and next, the menu, saving, and A against B.

mod compare;
mod save_dialog;
mod shelf;

pub use compare::Comparison;

use super::edits::Edits;
use super::file_job::{Dialog, FileJob, Question};
use super::theme::{self, ALARM, BRASS, BUTTON_RADIUS, LABEL, PANEL, RAISED, TEXT};
use super::widgets::{
    Face, button, caption, chevron, cut_left, cut_right, elided, focus_ring, roomy_menu,
};
use crate::preset::{Library, Preset};
use crate::shared::Notice;
use egui::{
    Align, Align2, Button, Id, Layout, Popup, Rect, RectAlign, RichText, Role, ScrollArea, Sense,
    Ui, Vec2, WidgetInfo, vec2,
};
use save_dialog::{Ending, SaveDialog};
use shelf::{Shelf, current_name};
use std::ops::Range;

const BAR_WIDTH: f32 = 560.0;
const COLUMN_WIDTH: f32 = 215.0;
const PRESET_FILE: Question = Question {
    title: "Choose a preset",
    kind: "Presets",
    extensions: &["toml"],
};

pub struct PresetBar {
    shelf: Shelf,
    comparison: Comparison,
    opening: FileJob<Preset>,
    saving: Option<SaveDialog>,
}

impl PresetBar {
    pub fn new(library: Option<Library>, comparison: Comparison, dialog: Dialog) -> Self {
        Self {
            shelf: Shelf::new(library),
            comparison,
            opening: FileJob::new(dialog),
            saving: None,
        }
    }

    /// Sits in the middle of `row`.
    pub fn show(&mut self, ui: &Ui, row: Rect, edits: &mut Edits) {
        match self.opening.finished() {
            Some(Ok(Some(preset))) => self.shelf.choose(edits, preset),
            Some(Err(reason)) => edits.shared().notify(Notice::Problem(reason)),
            _ => {}
        }
        let mut rest = Rect::from_center_size(row.center(), vec2(BAR_WIDTH, row.height()));
        let comparison = cut_right(&mut rest, 122.0, 20.0);
        let save = cut_right(&mut rest, 58.0, 8.0);
        let next = cut_right(&mut rest, 30.0, 2.0);
        let previous = cut_left(&mut rest, 30.0, 2.0);

        if button(ui, previous, "Previous preset", Face::Arrow(Vec2::LEFT)).clicked() {
            self.shelf.step(edits, false);
        }
        self.name_and_menu(ui, rest, edits);
        if button(ui, next, "Next preset", Face::Arrow(Vec2::RIGHT)).clicked() {
            self.shelf.step(edits, true);
        }
        if button(ui, save, "Save as a preset", Face::Text("Save")).clicked() {
            self.start_saving(edits);
        }
        self.comparison.show(ui, comparison, edits);
        self.carry_on_saving(ui, edits);
    }

    fn name_and_menu(&mut self, ui: &Ui, rect: Rect, edits: &mut Edits) {
        let (name, is_edited) = (current_name(edits), self.shelf.is_edited(edits));
        let response = ui.interact(rect, Id::unique("preset"), Sense::click());
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(format!("{name}{}", if is_edited { ", edited" } else { "" })),
            ..WidgetInfo::labeled(Role::ComboBox, true, "Preset")
        });
        let painter = ui.painter();
        painter.rect_filled(
            rect,
            BUTTON_RADIUS,
            if response.hovered() { RAISED } else { PANEL },
        );
        let room = rect.shrink2(vec2(38.0, 0.0));
        let text = elided(
            painter,
            room,
            Align2::CENTER_CENTER,
            &name,
            theme::medium(13.5),
            TEXT,
        );
        if is_edited {
            painter.circle_filled(text.right_center() + vec2(9.0, 0.5), 2.5, BRASS);
        }
        chevron(
            painter,
            rect.right_center() - vec2(14.0, 0.0),
            Vec2::DOWN,
            LABEL,
        );
        focus_ring(ui, &response);

        if response.clicked() {
            self.shelf.refresh();
        }
        let menu = Popup::menu(&response).align(RectAlign::BOTTOM).gap(6.0);
        menu.accessible_name("Presets")
            .show(|ui| self.menu(ui, edits));
        if let Some(preset) = self.shelf.origin(edits) {
            explain(response, preset);
        }
    }

    fn menu(&mut self, ui: &mut Ui, edits: &mut Edits) {
        roomy_menu(ui);
        let (factory, all) = (self.shelf.factory_count, self.shelf.presets.len());
        ui.horizontal_top(|ui| {
            // In two columns, all of them fit the smallest window.
            let half = factory.div_ceil(2);
            column(ui, "Factory", |ui| self.entries(ui, edits, 0..half));
            column(ui, " ", |ui| self.entries(ui, edits, half..factory));
            column(ui, "Yours", |ui| {
                let open = Button::new(RichText::new("Open a preset file…").color(LABEL));
                if ui.add_enabled(!self.opening.is_running(), open).clicked() {
                    let load = |path: &_| Preset::load(path).map_err(|error| error.to_string());
                    self.opening.start(PRESET_FILE, load);
                }
                self.entries(ui, edits, factory..all);
                self.refused_files(ui, edits);
            });
        });
    }

    fn entries(&mut self, ui: &mut Ui, edits: &mut Edits, indices: Range<usize>) {
        let current = self.shelf.position(edits);
        for index in indices {
            let preset = &self.shelf.presets[index];
            let entry = Button::selectable(current == Some(index), &preset.name).truncate();
            if explain(ui.add(entry), preset).clicked() {
                self.shelf.choose_at(edits, index);
            }
        }
    }

    fn refused_files(&self, ui: &mut Ui, edits: &Edits) {
        let text = match self.shelf.refused.len() {
            0 => return,
            1 => "1 file did not load".to_owned(),
            count => format!("{count} files did not load"),
        };
        if ui.button(RichText::new(text).color(ALARM)).clicked() {
            let reasons: Vec<_> = self.shelf.refused.iter().map(ToString::to_string).collect();
            edits.shared().notify(Notice::Problem(reasons.join("\n")));
        }
    }

    fn start_saving(&mut self, edits: &Edits) {
        match self.shelf.library.clone() {
            Some(library) => self.saving = Some(SaveDialog::new(library, current_name(edits))),
            None => edits.shared().notify(Notice::Problem(
                "This account has no folder for presets. Name one in RIPIENO_PRESETS.".into(),
            )),
        }
    }

    fn carry_on_saving(&mut self, ui: &Ui, edits: &mut Edits) {
        let dialog = self.saving.as_mut();
        let Some(ending) = dialog.and_then(|dialog| dialog.show(ui, edits.settings())) else {
            return;
        };
        self.saving = None;
        if let Ending::Saved(preset) = ending {
            edits
                .shared()
                .notify(Notice::Done(format!("Saved “{}”.", preset.name)));
            self.shelf.refresh();
            self.shelf.choose(edits, preset);
        }
    }
}

fn explain(response: egui::Response, preset: &Preset) -> egui::Response {
    if preset.description.is_empty() {
        response
    } else {
        response.on_hover_text(&preset.description)
    }
}

fn column(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    let height = ui.content_rect().height() - 110.0;
    let layout = Layout::top_down_justified(Align::LEFT);
    ui.allocate_ui_with_layout(vec2(COLUMN_WIDTH, height), layout, |ui| {
        ui.set_width(COLUMN_WIDTH);
        let (_, row) = ui.allocate_space(vec2(COLUMN_WIDTH, 24.0));
        caption(ui.painter(), row.shrink2(vec2(10.0, 0.0)), title);
        ScrollArea::vertical().id_salt(title).show(ui, contents);
    });
}
