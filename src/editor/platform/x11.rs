//! X11: listens to the editor's window on a connection of its own, and sends the keys that the
//! editor does not claim to the host's window.

use super::starter::Starter;
use crate::editor::edits::Direction;
use crate::editor::keys::{Claim, Keys};
use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle, XlibWindowHandle};
use std::cell::Cell;
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, KeyButMask, KeyPressEvent,
    Keycode, MapState, Window,
};
use x11rb::rust_connection::RustConnection;

pub fn can_open_window() -> bool {
    true
}

/// baseview puts the screen's scale before the host's.
pub fn expected_scale(suggested: Option<f64>) -> Option<f64> {
    screen_scale().or(suggested)
}

fn screen_scale() -> Option<f64> {
    let (connection, _) = RustConnection::connect(None).ok()?;
    let resources = x11rb::resource_manager::new_from_default(&connection).ok()?;
    let dots_per_inch: u32 = resources.get_value("Xft.dpi", "").ok()??;
    Some(f64::from(dots_per_inch) / 96.0)
}

#[derive(Clone, Copy)]
pub struct WindowId(pub Window);

impl WindowId {
    pub fn of(window: &WindowContext) -> Option<Self> {
        match window.window_handle().ok()?.as_raw() {
            RawWindowHandle::Xlib(handle) => handle.window.try_into().ok().map(Self),
            _ => None,
        }
    }

    /// The host's window round the editor: the one that a window manager has marked, or else the
    /// outermost.
    pub fn dialog_parent(self) -> Option<RawWindowHandle> {
        let (connection, _) = RustConnection::connect(None).ok()?;
        let mark = connection.intern_atom(false, b"WM_STATE").ok()?;
        let mark = mark.reply().ok()?.atom;
        let mut window = self.0;
        loop {
            let state = connection.get_property(false, window, mark, AtomEnum::ANY, 0, 0);
            let is_marked = state.ok()?.reply().ok()?.type_ != x11rb::NONE;
            let tree = connection.query_tree(window).ok()?.reply().ok()?;
            if is_marked || tree.parent == tree.root {
                return Some(XlibWindowHandle::new(window.into()).into());
            }
            window = tree.parent;
        }
    }
}

pub struct Embedding {
    connection: RustConnection,
    window: Window,
    claim: Cell<Claim>,
    _starter: Option<Starter>,
}

impl Embedding {
    pub fn new(WindowId(window): WindowId) -> Option<Self> {
        let (connection, _) = RustConnection::connect(None).ok()?;
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
        let listening = ChangeWindowAttributesAux::new().event_mask(keys);
        let request = connection.change_window_attributes(window, &listening);
        request.ok()?.check().ok()?;
        Some(Self {
            connection,
            window,
            claim: Cell::default(),
            _starter: Starter::new(window),
        })
    }

    /// Some hosts close the editor by hiding the window round it, and do not say so.
    pub fn is_hidden(&self) -> bool {
        let request = self.connection.get_window_attributes(self.window);
        let attributes = request.ok().and_then(|request| request.reply().ok());
        attributes.is_some_and(|attributes| attributes.map_state != MapState::VIEWABLE)
    }

    /// A GTK host intercepts the window's requests to change its size and drops them, and
    /// baseview asks the host for room only once the window has changed.
    pub fn allow_resizing(&self) {
        let direct = ChangeWindowAttributesAux::new().override_redirect(1);
        if let Ok(request) = self
            .connection
            .change_window_attributes(self.window, &direct)
        {
            let _ = request.check();
        }
    }

    /// Holds for the keys that come before the next frame.
    pub fn set_claim(&self, claim: Claim) {
        self.claim.set(claim);
    }

    /// Gives the host its share of the latest keys, and returns the shortcuts among ours.
    pub fn sort_keys(&self, context: &egui::Context) -> Vec<Direction> {
        self.apply_layout_to_shortcuts(context);
        let mut shortcuts = Vec::new();
        while let Ok(Some(event)) = self.connection.poll_for_event() {
            if let Event::KeyPress(key) | Event::KeyRelease(key) = event
                && let Ok(symbols) = self.symbols_on(key.detail)
            {
                let claim = self.claim.get();
                let shortcut = shortcut(claim, key.state, &symbols);
                let is_claimed = match claim.keys {
                    Keys::Nothing => false,
                    Keys::Navigation => is_navigation(&symbols),
                    Keys::Everything => true,
                };
                shortcuts.extend(shortcut.filter(|_| matches!(event, Event::KeyPress(_))));
                // A key that was sent to us comes from the host, and would go back and forth for
                // ever.
                if !is_claimed && shortcut.is_none() && !event.sent_event() {
                    // It fails only if the host's window has gone, and then nobody wants the key.
                    let _ = self.send_to_host(key);
                }
            }
        }
        shortcuts
    }

    /// While Ctrl is down, baseview names each key as on an American keyboard. On a French one, a
    /// text field would then ignore Ctrl-A, and take Ctrl-Z for the Ctrl-W that deletes a word.
    fn apply_layout_to_shortcuts(&self, context: &egui::Context) {
        context.input_mut(|input| {
            for event in &mut input.events {
                if let egui::Event::Key { key, modifiers, .. } = event
                    && modifiers.ctrl
                    && let Some(code) = american_key_code(*key)
                    && let Ok(symbols) = self.symbols_on(code)
                    && let Some(character) = ascii_character(&symbols)
                {
                    *key = egui::Key::from_name(&character.to_string()).unwrap_or(*key);
                }
            }
        });
    }

    /// Without and with Shift in the first layout, and then the same in the second.
    fn symbols_on(&self, code: Keycode) -> Result<Vec<u32>, ReplyError> {
        let mapping = self.connection.get_keyboard_mapping(code, 1)?;
        Ok(mapping.reply()?.keysyms)
    }

    fn send_to_host(&self, mut key: KeyPressEvent) -> Result<(), ReplyError> {
        if let Some(listener) = self.listening_ancestor()? {
            key.event = listener;
            let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
            (self.connection.send_event(false, listener, keys, key)?).check()?;
        }
        Ok(())
    }

    /// The window that would have had the key if ours took none.
    fn listening_ancestor(&self) -> Result<Option<Window>, ReplyError> {
        let mut window = self.window;
        loop {
            let tree = self.connection.query_tree(window)?.reply()?;
            if tree.parent == tree.root || tree.parent == x11rb::NONE {
                return Ok(None);
            }
            window = tree.parent;
            let attributes = self.connection.get_window_attributes(window)?.reply()?;
            if attributes.all_event_masks.contains(EventMask::KEY_PRESS) {
                return Ok(Some(window));
            }
        }
    }
}

fn is_navigation(symbols: &[u32]) -> bool {
    const TAB: u32 = 0xff09;
    const RETURN: u32 = 0xff0d;
    const ESCAPE: u32 = 0xff1b;
    const KEYPAD_ENTER: u32 = 0xff8d;
    // The arrows and the page keys lie between these two.
    const HOME: u32 = 0xff50;
    const END: u32 = 0xff57;
    matches!(
        symbols.first(),
        Some(&(TAB | RETURN | ESCAPE | KEYPAD_ENTER | HOME..=END))
    )
}

/// Where a letter lies on an American keyboard.
fn american_key_code(key: egui::Key) -> Option<Keycode> {
    const ROWS: [(Keycode, &str); 3] = [(24, "QWERTYUIOP"), (38, "ASDFGHJKL"), (52, "ZXCVBNM")];
    let letter: char = key.name().parse().ok()?;
    (ROWS.into_iter()).find_map(|(first, row)| Some(first + row.find(letter)? as Keycode))
}

/// Goes by the first layout in which the key is a character of ASCII, so it works in Russian too.
fn ascii_character(symbols: &[u32]) -> Option<char> {
    let mut characters = symbols.iter().filter_map(|&symbol| char::from_u32(symbol));
    characters.find(char::is_ascii_graphic)
}

fn shortcut(claim: Claim, state: KeyButMask, symbols: &[u32]) -> Option<Direction> {
    let letter = ascii_character(symbols)?;
    let has_ctrl_alone = state.contains(KeyButMask::CONTROL) && !state.contains(KeyButMask::MOD1);
    (claim.shortcut(letter, state.contains(KeyButMask::SHIFT))).filter(|_| has_ctrl_alone)
}

/// rfd shows its dialog from another thread, so the frame need not end first.
pub fn when_dialogs_are_safe(work: Box<dyn FnOnce() + Send>) {
    work();
}
