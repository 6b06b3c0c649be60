//! A menu under a field. egui's own is no use from the keyboard: it does not take the focus, give
//! it back, or close on Enter.

use super::paint::caption;
use egui::accesskit::Action;
use egui::{
    Button, Id, PointerButton, Popup, RectAlign, Response, Role, SetOpenCommand, Ui, UiBuilder,
    vec2,
};

/// Opens when `field` is clicked, or a screen reader expands it. It takes the focus unless the mouse
/// opened it, since a control with the focus keeps keys from the host.
pub fn menu(field: &Response, name: &str, align: RectAlign, contents: impl FnOnce(&mut Ui)) {
    let command = if is_asked_to(field, Action::Expand) {
        Some(SetOpenCommand::Bool(true))
    } else if is_asked_to(field, Action::Collapse) {
        Some(SetOpenCommand::Bool(false))
    } else {
        field.clicked().then_some(SetOpenCommand::Toggle)
    };
    show(field, command, name, align, contents);
    // On Windows a reader has no other way to open a drop-down.
    let is_open = Popup::is_id_open(&field.ctx, Popup::default_response_id(field));
    field.ctx.accesskit_node_builder(field.id, |node| {
        node.set_expanded(is_open);
        node.add_action(if is_open {
            Action::Collapse
        } else {
            Action::Expand
        });
    });
}

/// Whether the field's menu may open in this frame.
pub fn is_opening(field: &Response) -> bool {
    field.clicked() || is_asked_to(field, Action::Expand)
}

fn is_asked_to(field: &Response, action: Action) -> bool {
    (field.ctx).input(|input| input.has_accesskit_action_request(field.id, action))
}

fn show(
    field: &Response,
    command: Option<SetOpenCommand>,
    name: &str,
    align: RectAlign,
    contents: impl FnOnce(&mut Ui),
) {
    let (context, id) = (&field.ctx, Popup::default_response_id(field));
    let mut keyboard = if is_opening(field) && !field.clicked_by(PointerButton::Primary) {
        Some(Keyboard::Entering)
    } else {
        context.data_mut(|data| data.remove_temp(id)).flatten()
    };
    let popup = Popup::menu(field)
        .open_memory(command)
        .align(align)
        .gap(5.0);
    let shown = popup.accessible_name(name).show(|ui| {
        // egui's menus take the padding off their entries.
        ui.spacing_mut().button_padding = vec2(10.0, 3.0);
        contents(ui);
        let start = ui.data_mut(|data| data.remove_temp(start_id())).flatten();
        // egui measures a new menu unseen, and what is unseen cannot take the focus.
        if keyboard == Some(Keyboard::Entering) && !ui.is_sizing_pass() {
            keyboard = Some(Keyboard::Inside);
            ui.memory_mut(|memory| memory.request_focus(start.unwrap_or(field.id)));
            ui.request_repaint();
        }
    });
    let Some(shown) = shown else {
        // A reader has collapsed it, and the entry with the focus has gone.
        if keyboard == Some(Keyboard::Inside) && command.is_some() {
            field.request_focus();
        }
        return;
    };
    let focused = context.memory(|memory| memory.focused());
    let focused = focused.and_then(|id| context.read_response(id));
    let has_left =
        focused.is_some_and(|to| to.id != field.id && to.layer_id != shown.response.layer_id);
    if has_left && keyboard == Some(Keyboard::Inside) {
        Popup::close_id(context, id);
    } else if Popup::is_id_open(context, id) {
        context.data_mut(|data| data.insert_temp(id, keyboard));
    } else if keyboard.is_some() {
        field.request_focus();
        // If it stayed for this frame, it would vanish while Orca looks at it, and silence Orca.
        context.request_discard("the menu has closed");
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Keyboard {
    Entering,
    Inside,
}

/// Holds the entry where the keyboard starts: the present one, or else the first.
fn start_id() -> Id {
    Id::unique("menu start")
}

/// An entry that does something.
pub fn menu_action(ui: &mut Ui, is_enabled: bool, button: Button) -> Response {
    let response = ui.add_enabled(is_enabled, button);
    enter(ui, response, Role::MenuItem, false)
}

/// One of several entries to choose from.
pub fn menu_option(ui: &mut Ui, name: &str, is_present: bool) -> Response {
    let response = ui.add(Button::selectable(is_present, name));
    enter(ui, response, Role::MenuItemRadio, is_present)
}

fn enter(ui: &mut Ui, response: Response, role: Role, is_present: bool) -> Response {
    let has_focus = response.has_focus();
    ui.accesskit_node_builder(response.id, |node| node.set_role(role));
    ui.data_mut(|data| {
        let start: &mut Option<Id> = data.get_temp_mut_or_default(start_id());
        if is_present || start.is_none() && response.enabled() {
            *start = Some(response.id);
        }
    });
    // `gained_focus` misses an entry that was given the focus after it was drawn.
    let had_focus = ui.data_mut(|data| {
        let flag = data.get_temp_mut_or_default(response.id.with("had focus"));
        std::mem::replace(flag, has_focus)
    });
    if has_focus && !had_focus {
        response.scroll_to_me(None);
    }
    if response.clicked() {
        ui.close();
    }
    response
}

/// Entries under a heading.
pub fn menu_group(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    let group = UiBuilder::new().id_salt(title);
    let group = group
        .accessibility_role(Role::Group)
        .accessibility_label(title);
    ui.scope_builder(group, |ui| {
        let (_, row) = ui.allocate_space(vec2(ui.available_width(), 24.0));
        caption(ui.painter(), row.shrink2(vec2(10.0, 0.0)), title);
        contents(ui);
    });
}
