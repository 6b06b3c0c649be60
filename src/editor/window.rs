//! Opens the window for the host, at the size that the project remembers.

use super::edits::{Host, MainThread, Scratchpad};
use super::file_job::system_dialog;
use super::handle::{Handle, Pulse, vigil};
use super::keys::{self, Claim, Keys};
use super::platform::{self, Embedding, Scale, WindowId};
use super::reader;
use super::size::Size;
use super::theme;
use super::view::{TITLE, View};
use super::widgets::resize_corner_id;
use crate::preset::Library;
use crate::shared::Shared;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{
    Editor, EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor,
};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier, create_egui_editor,
};
use std::error::Error;
use std::sync::{Arc, OnceLock};

/// nice-plug's egui editor fixes its size before any state is loaded, and never tells its app that
/// the window has closed. So this makes a new one for each opening, which ends with its window.
pub struct Window {
    shared: Arc<Shared>,
    scratchpad: Arc<Scratchpad>,
    size: Size,
    main_thread: MainThread,
}

impl Window {
    /// `None` on a system where opening it would crash the host.
    pub fn new(shared: Arc<Shared>, size: Size, main_thread: MainThread) -> Option<Self> {
        platform::can_open_window().then(|| Self {
            shared,
            scratchpad: Arc::default(),
            size,
            main_thread,
        })
    }
}

impl Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        host_scale: Option<f64>,
        host: GuiContext,
        host_methods: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        platform::keep_library_loaded();
        let (pulse, vigil) = vigil();
        let id = Arc::new(OnceLock::new());
        let app = App {
            id: id.clone(),
            view: View::new(
                self.shared.clone(),
                Host {
                    parameters: host.clone(),
                    main_thread: self.main_thread.clone(),
                },
                Library::user(),
                self.scratchpad.clone(),
                system_dialog(Arc::downgrade(&id)),
            ),
            shared: self.shared.clone(),
            scale: self.size.scale.clone(),
            embedding: None,
            claim: Claim::default(),
            pulse: Some(pulse),
        };
        let settings = EguiNiceSettings::new()
            .with_tile(TITLE)
            .with_resize_hint(self.resize_hint());
        let state = EguiEditorState::from_size(self.size.points(), 1.0);

        // Given the host's scale at the start, X11 windows draw at that scale and keep the size
        // of scale 1. Given it afterwards, they grow to fit.
        let spawned = create_egui_editor(state, RepaintNotifier::new(), settings, app)
            .ok_or("egui gave no editor")?
            .spawn(parent, wait_for_parent, None, host, host_methods)?;
        let spawned = Handle::wrap(spawned, vigil);
        if let Some(scale) = host_scale.or(self.size.scale.suggested()) {
            (spawned.handle).set_fallback_scale_factor(scale, &spawned.window)?;
        }
        Ok(spawned)
    }

    fn size(&self) -> NativeSize<u32> {
        self.size.native()
    }

    fn resize_hint(&self) -> ResizeHint {
        Size::limits()
    }
}

struct App {
    view: View,
    shared: Arc<Shared>,
    scale: Scale,
    embedding: Option<Embedding>,
    /// For the file dialogs, once there is a window.
    id: Arc<OnceLock<WindowId>>,
    claim: Claim,
    pulse: Option<Pulse>,
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        context: egui::Context,
        _host: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        if let Some(pulse) = self.pulse.take() {
            pulse.keep_until_thread_ends();
        }
        theme::install(&context);
        keys::disable_built_in_shortcuts(&context);
        self.scale.set(frame.baseview_window().scale_factor());
        if let Some(id) = WindowId::of(frame.baseview_window()) {
            self.embedding = Embedding::new(*self.id.get_or_init(|| id));
            reader::attach(&context, id, frame.baseview_window().waker());
        }
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let mut shortcuts = Vec::new();
        if let Some(embedding) = &self.embedding {
            if embedding.is_hidden() {
                return self.view.rest(ui);
            }
            shortcuts = embedding.sort_keys(ui);
            if ui.dragged_id() == Some(resize_corner_id()) {
                embedding.allow_resizing();
            }
        }
        self.view.show(ui, &shortcuts);
        let earlier_claim = std::mem::replace(&mut self.claim, self.view.claim(ui));
        // The click that activates the host's window may give the keyboard to the host, which
        // would take what is typed for shortcuts.
        if self.claim.keys == Keys::Everything && earlier_claim.keys != Keys::Everything {
            ui.send_viewport_cmd(egui::ViewportCommand::Focus);
        }
        frame.set_key_capture(self.claim.capture(ui.input(|input| input.modifiers)));
        if let Some(embedding) = &self.embedding {
            embedding.set_claim(self.claim);
        }
    }

    fn resized(&mut self, size: WindowSize) {
        self.scale.set(size.scale_factor);
        self.shared.editor_state().window_size = Some(size.logical.cast::<f32>().into());
    }
}
