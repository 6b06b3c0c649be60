//! The real editor in a real X11 window, driven by xdotool. `.ci/editor` runs these one at a time.

use crate::host::{Plugin, RATE, STEREO, wait_until};
use crate::screen::{HostWindow, threads_and_files, voices_knob, xdotool};
use crate::signals::melody;
use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use clack_host::events::spaces::CoreEventSpace;

/// A plugin that plays, and the host's window round its editor.
struct Track {
    plugin: Plugin,
    window: Option<HostWindow>,
    left: i16,
}

impl Track {
    fn new(left: i16) -> Self {
        Self {
            plugin: Plugin::playing(STEREO, &[]),
            window: None,
            left,
        }
    }

    fn window(&self) -> &HostWindow {
        self.window.as_ref().unwrap()
    }

    fn size(&mut self) -> (u32, u32) {
        let (gui, handle) = self.plugin.extension::<PluginGui>();
        let GuiSize { width, height } = gui.get_size(&handle).unwrap();
        (width, height)
    }

    fn open(&mut self, scale: Option<f64>) {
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

    fn close(&mut self) {
        let (gui, handle) = self.plugin.extension::<PluginGui>();
        gui.destroy(&handle);
        self.window = None;
    }

    fn play_until(&mut self, what: &str, mut has_happened: impl FnMut(&mut Self) -> bool) {
        let sound = melody(RATE / 50, RATE, 1);
        wait_until(what, || {
            self.plugin.play(&sound);
            has_happened(self)
        });
    }

    /// What the host has heard of Voices: `b` for a begin, `s` for a set, `e` for an end.
    fn gestures(&mut self) -> String {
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

    fn act(&mut self, actions: &str, until_heard: &str) {
        xdotool(actions);
        self.play_until(&format!("the host hears {until_heard}"), |track| {
            track.gestures() == until_heard
        });
    }

    fn drag_voices_to_the_top(&mut self) {
        let (x, y) = voices_knob(self.size());
        let x = self.left + x;
        self.plugin.output_events.clear();
        self.act(&format!("mousemove {x} {y} mousedown 1"), "b");
        self.act("mousemove_relative -- 0 -60", "bs");
        self.act("mousemove_relative -- 0 -200", "bss");
        self.act("mouseup 1", "bsse");
        assert_eq!(self.plugin.text("Voices"), "64");
    }
}

#[test]
#[ignore = "needs a display"]
fn a_drag_reaches_the_host_as_begin_set_end_and_so_does_the_space_bar() {
    let mut track = Track::new(0);
    track.open(None);
    track.drag_voices_to_the_top();
    track.act("key Down", "bssebse");
    assert_eq!(
        (track.plugin.text("Voices"), track.window().keys_heard()),
        ("63".into(), 0)
    );
    xdotool("key space");
    track.play_until("the host has the space bar", |track| {
        track.window().keys_heard() == 1
    });

    // While typing, the space and the Escape that cancels are the editor's.
    xdotool("key Return sleep 1 key space sleep 1 key Escape sleep 1");
    track.act("key Down", "bssebsebse");
    assert_eq!(track.window().keys_heard(), 0);
    assert_eq!(track.plugin.audio_thread_allocations, 0);
    track.close();
}

#[test]
#[ignore = "needs a display"]
fn it_opens_and_closes_many_times_and_leaves_nothing_behind() {
    let mut track = Track::new(0);
    let counts = [(); 25].map(|()| {
        track.open(None);
        track.close();
        threads_and_files()
    });
    let grown = [0, 1].map(|kind| counts[24][kind].saturating_sub(counts[4][kind]));
    assert!(
        grown.iter().all(|&more| more < 10),
        "threads and files: {counts:?}"
    );
    track.open(None);
    // Some hosts only hide their window.
    track.window().hide();
    xdotool("sleep 0.5");
    track.window().show();
    track.play_until("the editor draws again", |track| track.window().is_drawn());
    track.drag_voices_to_the_top();
    track.close();
}

#[test]
#[ignore = "needs a display"]
fn two_instances_keep_apart() {
    let [mut first, mut second] = [0, 1200].map(Track::new);
    first.open(None);
    second.open(None);
    first.drag_voices_to_the_top();
    first.close();
    second.plugin.play(&[0.0; 64]);
    assert_eq!(
        (second.plugin.text("Voices"), second.gestures()),
        ("12".into(), "".into())
    );
    second.drag_voices_to_the_top();
    second.close();
}

#[test]
#[ignore = "needs a display"]
fn the_corner_resizes_it_and_the_state_keeps_the_size_at_any_scale() {
    let mut track = Track::new(0);
    track.open(None);
    let (width, height) = track.size();
    let smaller = (width - 60, height - 40);
    xdotool(&format!(
        "mousemove {} {} mousedown 1",
        width - 6,
        height - 6
    ));
    xdotool("sleep 0.5 mousemove_relative -- -60 -40");
    track.play_until("the host is asked to resize", |track| {
        let asked = track
            .plugin
            .instance
            .access_shared_handler(|host| *host.size.lock().unwrap());
        asked.is_some_and(|size| (size.width, size.height) == smaller)
    });
    xdotool("mouseup 1");
    track.close();

    let mut later = Track::new(0);
    assert!(later.plugin.load(&track.plugin.save()));
    assert_eq!(later.size(), smaller);
    // A host gives its scale once, and it holds for later windows.
    for scale in [Some(2.0), None] {
        later.open(scale);
        let doubled = (2 * smaller.0, 2 * smaller.1);
        assert_eq!(
            (later.size(), later.window().editor_size()),
            (doubled, doubled)
        );
        later.close();
    }
}
