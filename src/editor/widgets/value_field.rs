//! The text field that takes a knob's value's place while one is typed.

use crate::editor::edits::Edits;
use crate::editor::theme;
use crate::shared::Notice;
use crate::text::parse_value;
use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditState;
use egui::{Align2, Context, Key, Margin, Rect, Response, TextEdit, Ui, vec2};
use engine::Id;

#[derive(Clone)]
struct Draft {
    opened_with: String,
    text: String,
}

fn field_id(knob: &Response) -> egui::Id {
    knob.id.with("field")
}

pub fn open(ui: &Ui, knob: &Response, text: String) {
    focus_and_select(ui, field_id(knob), &text);
    let opened_with = text.clone();
    ui.data_mut(|data| data.insert_temp(field_id(knob), Draft { opened_with, text }));
}

/// So that the first key typed replaces the text of the field with this ID.
pub fn focus_and_select(context: &Context, field: egui::Id, text: &str) {
    let mut state = TextEditState::default();
    let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    state.cursor.set_char_range(Some(all));
    state.store(context, field);
    context.memory_mut(|memory| memory.request_focus(field));
}

/// Returns whether the field is open. Escape leaves the value alone; any other way out sets what
/// was typed.
pub fn show(ui: &mut Ui, knob: &Response, row: Rect, edits: &mut Edits, id: Id) -> bool {
    let field = field_id(knob);
    let Some(mut draft) = ui.data(|data| data.get_temp::<Draft>(field)) else {
        return false;
    };
    let name = id.parameter().name;
    let edit = TextEdit::singleline(&mut draft.text)
        .id(field)
        .font(theme::medium(13.0))
        .margin(Margin::symmetric(3, 1))
        .align(Align2::LEFT_CENTER)
        .char_limit(32);
    let response = ui.place(row.translate(vec2(-3.0, 0.0)), edit);
    let response = response.accessible_name(format!("{name} value"));
    // Waiting for the click would set the value after what that does, such as loading a preset.
    if ui.input(|input| input.pointer.any_pressed()) && !response.contains_pointer() {
        response.surrender_focus();
    }
    if ui.memory(|memory| memory.has_focus(field)) {
        ui.data_mut(|data| data.insert_temp(field, draft));
        return true;
    }
    ui.data_mut(|data| data.remove::<Draft>(field));
    let [entered, escaped] =
        [Key::Enter, Key::Escape].map(|key| ui.input(|input| input.key_pressed(key)));
    if entered || escaped {
        knob.request_focus();
    }
    if !escaped && !draft.text.trim().is_empty() && draft.text != draft.opened_with {
        set_typed(edits, id, &draft.text);
    } else if entered {
        edits.shared().withdraw_refusal();
    }
    true
}

/// Or says why not.
pub fn set_typed(edits: &mut Edits, id: Id, text: &str) {
    match parse_value(id, text) {
        Ok(value) => edits.set(id, value),
        Err(reason) => {
            let message = format!("{} is unchanged: {reason}.", id.parameter().name);
            edits.shared().notify(Notice::Refusal(message));
        }
    }
}
