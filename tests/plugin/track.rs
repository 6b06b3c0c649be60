//! A CLAP instance with its real editor, in a real X11 window.

use crate::host::{Plugin, RATE, STEREO, wait_until};
use crate::screen::{HostWindow, VOICES_KNOB, threads_and_files, xdotool};
use crate::signals::melody;
use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use clack_host::events::spaces::CoreEventSpace;

/// A plugin that plays, and the host's window round its editor.
pub struct Track {
    pub plugin: Plugin,
    window: Option<HostWindow>,
    left: i16,
}

impl Track {
    pub fn new(left: i16) -> Self {
        Self {
            plugin: Plugin::playing(STEREO, &[]),
            window: None,
            left,
        }
    }

    pub fn window(&self) -> &HostWindow {
        self.window.as_ref().unwrap()
    }

    pub fn size(&mut self) -> (u32, u32) {
        let (gui, handle) = self.plugin.extension::<PluginGui>();
        let GuiSize { width, height } = gui.get_size(&handle).unwrap();
        (width, height)
    }

    pub fn open(&mut self, scale: Option<f64>) {
        let (gui, handle) = self.plugin.extension::<PluginGui>();
        let embedded = GuiConfiguration {
            api_type: GuiApiType::X11,
            is_floating: false,
        };
        gui.create(&handle, embedded).unwrap();
        if let Some(scale) = scale {
            gui.set_scale(&handle, scale).unwrap();
        }
        // A host takes a while to make its window, and the editor must still start to draw.
        xdotool("sleep 0.1");
        let window = HostWindow::open(self.left, self.size());
        let parent = Window::from_x11_handle(self.window.insert(window).id.into());

        let (gui, handle) = self.plugin.extension::<PluginGui>();
        // SAFETY: the window lives until `close` has destroyed the editor.
        unsafe { gui.set_parent(&handle, parent) }.unwrap();
        gui.show(&handle).unwrap();
        self.play_until("the editor draws", |track| track.window().is_drawn());
    }

    pub fn close(&mut self) {
        let (gui, handle) = self.plugin.extension::<PluginGui>();
        gui.destroy(&handle);
        self.window = None;
    }

    pub fn play_until(&mut self, what: &str, mut has_happened: impl FnMut(&mut Self) -> bool) {
        let sound = melody(RATE / 50, RATE, 1);
        wait_until(what, || {
            self.plugin.play(&sound);
            has_happened(self)
        });
    }

    /// What the host has heard of Voices: `b` for a begin, `s` for a set, `e` for an end.
    pub fn gestures(&mut self) -> String {
        let voices = Some(self.plugin.parameter("Voices").id);
        let events = self.plugin.output_events.iter();
        events
            .map(|event| match event.as_core_event() {
                Some(CoreEventSpace::ParamGestureBegin(event)) if event.param_id() == voices => 'b',
                Some(CoreEventSpace::ParamValue(event)) if event.param_id() == voices => 's',
                Some(CoreEventSpace::ParamGestureEnd(event)) if event.param_id() == voices => 'e',
                _ => '?',
            })
            .collect()
    }

    pub fn act(&mut self, actions: &str, until_heard: &str) {
        xdotool(actions);
        self.play_until(&format!("the host hears {until_heard}"), |track| {
            track.gestures() == until_heard
        });
    }

    pub fn drag_voices_to_the_top(&mut self) {
        let (x, y) = VOICES_KNOB;
        let x = self.left + x;
        self.plugin.output_events.clear();
        self.act(&format!("mousemove {x} {y} mousedown 1"), "b");
        self.act("mousemove_relative -- 60 0", "bs");
        self.act("mousemove_relative -- 200 0", "bss");
        self.act("mouseup 1", "bsse");
        assert_eq!(self.plugin.text("Voices"), "64");
    }

    pub fn open_and_close_many_times_and_leave_nothing_behind(&mut self) {
        let counts = [(); 25].map(|()| {
            self.open(None);
            self.close();
            threads_and_files()
        });
        let grown = [0, 1].map(|kind| counts[24][kind].saturating_sub(counts[4][kind]));
        assert!(
            grown.iter().all(|&more| more < 10),
            "threads and files: {counts:?}"
        );
    }
}
