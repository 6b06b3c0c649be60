//! The real editor in a real X11 window, driven by xdotool. `.ci/editor` runs these one at a time.

use crate::screen::{FileDialog, MIX_LOCK, click, xdotool};
use crate::track::Track;

fn set_layout(layout: &str) {
    let status = std::process::Command::new("setxkbmap").arg(layout).status();
    assert!(status.expect("setxkbmap").success());
}

impl Track {
    fn wait_for_keys(&mut self, count: usize) {
        let mut heard = 0;
        self.play_until(&format!("the host has {count} keys"), |track| {
            heard += track.window().keys_heard();
            heard == count
        });
    }

    fn wait_until_dirty(&mut self) {
        self.play_until("the project is dirty", |track| {
            track.plugin.take_heard().contains(&"dirty")
        });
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
fn the_undo_keys_are_the_hosts_when_the_editor_has_no_step_in_any_layout() {
    for layout in ["de", "us"] {
        set_layout(layout);
        let mut track = Track::new(0);
        track.open(None);
        track.drag_voices_to_the_top();
        for (keys, voices) in [("z", "12"), ("shift+z", "64"), ("z", "12"), ("y", "64")] {
            track.plugin.output_events.clear();
            track.act(&format!("keydown ctrl key {keys} keyup ctrl"), "bse");
            assert_eq!(track.plugin.text("Voices"), voices);
        }
        // Ctrl four times, and Shift once.
        assert_eq!(track.window().keys_heard(), 5);
        xdotool("key ctrl+y");
        track.wait_for_keys(2);
        track.close();
    }
}

#[test]
#[ignore = "needs a display"]
fn ctrl_q_and_ctrl_a_are_the_hosts_and_a_text_field_follows_the_layout() {
    for layout in ["fr", "us"] {
        set_layout(layout);
        let mut track = Track::new(0);
        track.open(None);
        track.drag_voices_to_the_top();
        xdotool("key ctrl+q ctrl+a");
        track.wait_for_keys(4);
        // Ctrl-A selects the 64, so that the 5 replaces it.
        let keys = ["Return", "End", "ctrl+a", "5", "Return"].map(|key| format!("key {key}"));
        track.act(&keys.join(" sleep 0.7 "), "bssebse");
        assert_eq!(track.plugin.text("Voices"), "5");
        track.close();
    }
}

#[test]
#[ignore = "needs a display"]
fn a_lock_and_an_imprint_that_comes_after_the_window_has_closed_make_the_project_dirty() {
    let mut track = Track::new(0);
    track.open(None);
    click(MIX_LOCK);
    track.wait_until_dirty();
    assert_eq!(track.gestures(), "");

    let dialog = FileDialog::ask_for_an_imprint();
    track.close();
    dialog.answer();
    track.wait_until_dirty();
    track.play_until("the model changes", |track| {
        track.plugin.text("Beating Model") == "Imprint"
    });
    assert!(track.plugin.save_json()["fields"]["imprint"].is_string());
    assert_eq!(track.plugin.audio_thread_allocations, 0);
}

#[test]
#[ignore = "needs a display"]
fn undo_outlasts_the_same_state_and_stops_at_another() {
    let mut track = Track::new(0);
    track.open(None);
    track.drag_voices_to_the_top();
    let state = track.plugin.save();
    assert!(track.plugin.load(&state));
    track.act("sleep 1 key ctrl+z", "bssebse");
    track.wait_for_keys(1);

    assert!(track.plugin.load(&state));
    xdotool("sleep 1 key ctrl+y");
    track.wait_for_keys(2);
    track.close();
}

#[test]
#[ignore = "needs a display"]
fn it_opens_and_closes_many_times_and_leaves_nothing_behind() {
    let mut track = Track::new(0);
    track.open_and_close_many_times_and_leave_nothing_behind();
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
