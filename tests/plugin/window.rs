//! The real editor in a real X11 window, driven by xdotool. `.ci/editor` runs these one at a time.

use crate::screen::xdotool;
use crate::track::Track;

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
        let status = std::process::Command::new("setxkbmap").arg(layout).status();
        assert!(status.expect("setxkbmap").success());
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
        let mut heard = 0;
        track.play_until("the host has both keys", |track| {
            heard += track.window().keys_heard();
            heard == 2
        });
        track.close();
    }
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
