//! Asks for a name, and asks again before it replaces a preset.

use crate::editor::theme::{self, ALARM, BACKDROP, BRASS, TEXT};
use crate::editor::widgets::focus_and_select;
use crate::preset::{Library, Preset, SaveError};
use egui::accesskit::Live;
use egui::{
    Align, Button, Context, Frame, Id, Key, Layout, Modal, Modifiers, RichText, TextEdit, Ui,
};
use engine::Settings;

const TITLE: &str = "Save preset";
const NAME_FIELD: &str = "preset name";

pub struct SaveDialog {
    library: Library,
    name: String,
    /// Why the last try with this name failed.
    refusal: Option<SaveError>,
    has_been_shown: bool,
}

pub enum Ending {
    Saved(Preset),
    Cancelled,
}

impl SaveDialog {
    pub fn new(library: Library, name: String) -> Self {
        Self {
            library,
            name,
            refusal: None,
            has_been_shown: false,
        }
    }

    pub fn show(&mut self, context: &Context, settings: &Settings) -> Option<Ending> {
        let frame = Frame::popup(&context.global_style()).inner_margin(20);
        let id = Id::unique("save");
        let modal = Modal::new(id)
            .area(Modal::default_area(id).accessible_name(TITLE))
            .frame(frame)
            .show(context, |ui| {
                ui.set_width(340.0);
                ui.spacing_mut().item_spacing.y = 12.0;
                ui.label(RichText::new(TITLE).font(theme::italic(24.0)).color(TEXT));
                let entered = self.name_field(ui);
                self.explain(ui);
                let right_to_left = Layout::right_to_left(Align::Center);
                let buttons = |ui: &mut Ui| self.buttons(ui, settings, entered);
                ui.horizontal(|ui| ui.with_layout(right_to_left, buttons).inner)
                    .inner
            });
        let cancelled = modal.should_close().then_some(Ending::Cancelled);
        modal.inner.or(cancelled)
    }

    /// Returns whether Enter was pressed in it.
    fn name_field(&mut self, ui: &mut Ui) -> bool {
        let id = Id::unique(NAME_FIELD);
        // egui measures a new dialog unseen, and what is unseen cannot take the focus.
        if !self.has_been_shown && !ui.is_sizing_pass() {
            self.has_been_shown = true;
            // The Enter that opened the dialog would take the field's focus away again.
            ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
            focus_and_select(ui, id, &self.name);
        }
        let field = TextEdit::singleline(&mut self.name)
            .id(id)
            .char_limit(60)
            .margin(7)
            .desired_width(f32::INFINITY);
        let response = ui.add(field).accessible_name("Preset name");
        if response.changed() {
            self.refusal = None;
        }
        let entered = response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if entered {
            response.request_focus();
        }
        entered
    }

    fn explain(&self, ui: &mut Ui) {
        let remark = match &self.refusal {
            None => ui.weak(format!("In {}", self.library.folder().display())),
            Some(SaveError::Exists) => {
                ui.colored_label(BRASS, "You have a preset of this name. Replace it?")
            }
            Some(error) => ui.colored_label(ALARM, format!("Not saved: {error}.")),
        };
        if self.refusal.is_some() {
            ui.accesskit_node_builder(remark.id, |node| node.set_live(Live::Assertive));
        }
    }

    /// Enter never replaces, so that pressing it twice in haste loses nothing.
    fn buttons(&mut self, ui: &mut Ui, settings: &Settings, entered: bool) -> Option<Ending> {
        let replaces = matches!(self.refusal, Some(SaveError::Exists));
        let text = RichText::new(if replaces { "Replace" } else { "Save" }).color(BACKDROP);
        let clicked = ui.add(Button::new(text.font(theme::medium(13.0))).fill(BRASS));
        // Nor does the second half of a double click on Save.
        let confirmed = clicked.clicked() && !clicked.double_clicked();
        if ui.button("Cancel").clicked() {
            return Some(Ending::Cancelled);
        }
        if !confirmed && !entered {
            return None;
        }
        let mut preset = Preset {
            name: self.name.trim().to_owned(),
            description: String::new(),
            settings: Settings::default(),
        };
        for id in Preset::ids() {
            preset.settings.set(id, settings.get(id));
        }
        self.refusal = self.library.save(&preset, replaces && confirmed).err();
        self.refusal.is_none().then_some(Ending::Saved(preset))
    }
}
