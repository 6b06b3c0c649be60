//! Browsing, saving, opening and comparing presets.

use super::*;
use crate::preset::{Preset, factory};

impl Rig {
    pub(super) fn own_presets(&self) -> Vec<Preset> {
        Library::at(self.folder.path().join("presets")).list().0
    }

    pub(super) fn save_as(&mut self, name: &str) {
        self.click("Save as a preset");
        self.type_text(name);
        self.press(Key::Enter);
        self.settle();
    }

    fn open_preset_file(&mut self, contents: &str) {
        self.offer("sent.toml", contents);
        self.click("Preset");
        self.click("Open a preset file…");
    }
}

#[test]
fn next_visits_every_factory_preset_and_leaves_timing_and_bypass_alone() {
    let mut rig = Rig::new();
    assert_eq!(rig.value_of("Preset"), factory()[0].name);
    rig.automate(Id::Timing, 1.0);
    rig.automate(Id::Bypass, 1.0);
    for preset in factory().iter().cycle().skip(1).take(factory().len()) {
        let before = rig.settings();
        rig.click("Next preset");
        let after = preset.settings.with(Id::Timing, 1.0).with(Id::Bypass, 1.0);
        assert_eq!(rig.settings(), after);
        assert_eq!(rig.value_of("Preset"), preset.name);

        let calls = rig.calls();
        for id in Id::all().filter(|&id| before.get(id) != after.get(id)) {
            let wanted = gesture(id, after.get(id));
            assert!(
                calls
                    .iter()
                    .filter(|call| wanted.contains(call))
                    .eq(&wanted)
            );
        }
    }
    rig.click("Previous preset");
    assert_eq!(rig.value_of("Preset"), factory().last().unwrap().name);
}

#[test]
fn the_menu_loads_a_preset_and_an_edit_is_marked() {
    let mut rig = Rig::sized(crate::editor::view::MIN_SIZE);
    let preset = factory().pop().unwrap();
    rig.click("Preset");
    rig.click(&preset.name);
    assert_eq!(rig.settings(), preset.settings);
    rig.automate(Id::Voices, 63.0);
    rig.reopen();
    assert_eq!(rig.value_of("Preset"), format!("{}, edited", preset.name));
}

#[test]
fn a_saved_preset_comes_back_whatever_its_name() {
    let mut rig = Rig::new();
    let name = "../Tenors/1: \"big\"";
    rig.automate(Id::Voices, 33.0);
    rig.save_as(name);
    assert_eq!(rig.value_of("Preset"), name);
    assert_eq!(rig.calls(), [Call::MarkDirty], "the project saves the name");
    assert_eq!(rig.folder.path().read_dir().unwrap().count(), 1);

    rig.click("Next preset");
    assert_eq!(rig.settings(), Settings::default());
    rig.reopen();
    rig.click("Preset");
    rig.click(name);
    assert_eq!(rig.settings().get(Id::Voices), 33.0);
}

#[test]
fn saving_replaces_only_when_told_to() {
    let mut rig = Rig::new();
    let saved_voices = |rig: &Rig| -> Vec<f32> {
        let presets = rig.own_presets();
        presets
            .iter()
            .map(|preset| preset.settings.get(Id::Voices))
            .collect()
    };
    rig.save_as("Altos");
    rig.automate(Id::Voices, 5.0);
    rig.save_as("altos");
    rig.press(Key::Enter);
    rig.click("Cancel");
    assert_eq!(saved_voices(&rig), [12.0]);

    rig.click("Save as a preset");
    let save = rig.harness.get_by_label("Save").rect().center();
    for pressed in [true, false, true, false] {
        rig.mouse(save, pressed);
    }
    rig.settle();
    assert_eq!(saved_voices(&rig), [12.0]);
    rig.click("Replace");
    assert_eq!(saved_voices(&rig), [5.0]);
}

#[test]
fn a_save_that_fails_says_why_and_keeps_the_dialog() {
    let mut rig = Rig::new();
    rig.offer("presets", "a file where the folder should be");
    rig.save_as("Basses");
    assert!(rig.harness.query_by_label_contains("Not saved").is_some());
    assert_eq!(rig.value_of("Preset name"), "Basses");
}

#[test]
fn an_own_preset_with_a_factory_name_does_not_trap_next() {
    let mut rig = Rig::new();
    rig.save_as(&factory()[0].name);
    rig.click("Next preset");
    rig.click("Next preset");
    assert_eq!(rig.value_of("Preset"), factory()[1].name);
}

#[test]
fn a_file_from_elsewhere_loads_and_a_bad_one_changes_nothing() {
    let mut rig = Rig::new();
    rig.open_preset_file("version = 1\nvoices = 7\ndetune = 900\n");
    rig.wait_until(|rig| rig.notice().is_some());
    let notice = rig.notice().unwrap();
    assert!(
        notice.contains("sent.toml, line 3") && notice.contains("0 to 100"),
        "{notice}"
    );
    assert_eq!(rig.calls(), []);

    rig.open_preset_file("version = 4\nvoices = 7\n");
    rig.wait_until(|rig| rig.value_of("Preset") == "sent");
    assert_eq!(rig.calls(), gesture(Id::Voices, 7.0));
}

#[test]
fn a_bad_file_in_the_folder_is_reported_in_the_menu() {
    let mut rig = Rig::new();
    rig.save_as("Good");
    rig.offer("presets/bad.toml", "version = 1\nvoices = = 3\n");
    rig.click("Preset");
    assert!(rig.harness.query_by_label("Good").is_some());
    rig.click("1 file did not load");
    assert!(rig.notice().unwrap().contains("bad.toml, line 2"));
}

#[test]
fn a_locked_mix_holds_through_every_preset_and_both_sides_and_is_no_edit() {
    let mut rig = Rig::new();
    rig.click("B");
    rig.automate(Id::Mix, 100.0);
    rig.click("Lock Mix");
    assert_eq!(
        rig.calls(),
        [Call::MarkDirty],
        "the host must hear of a change to save"
    );
    rig.reopen();
    for preset in &factory()[1..] {
        rig.click("Next preset");
        assert_eq!(rig.settings(), preset.settings.with(Id::Mix, 100.0));
        assert_eq!(rig.value_of("Preset"), preset.name);
    }
    rig.click("A");
    assert_eq!(rig.settings(), Settings::default().with(Id::Mix, 100.0));

    rig.control(Id::Mix).set_value_accesskit(90.0);
    rig.settle();
    assert_eq!(rig.settings().get(Id::Mix), 90.0, "the knob still turns");
    rig.click("Lock Mix");
    assert_eq!(rig.value_of("Preset"), "Default, edited");
    rig.click("Next preset");
    assert_eq!(rig.settings(), factory()[1].settings);
}

#[test]
fn a_and_b_keep_their_own_settings_across_a_closed_window() {
    let mut rig = Rig::new();
    rig.automate(Id::Voices, 40.0);
    let a = rig.settings();
    rig.click("B");
    assert_eq!(rig.settings(), a);
    rig.click("Next preset");
    let (b, b_name) = (rig.settings(), rig.value_of("Preset"));

    rig.reopen();
    rig.click("A");
    assert_eq!(rig.settings(), a);
    rig.click("B");
    assert_eq!((rig.settings(), rig.value_of("Preset")), (b, b_name));
    rig.click("Copy B to A");
    rig.click("A");
    assert_eq!(rig.settings(), b);
}

#[test]
fn the_menu_has_the_presets_in_their_groups_inside_the_smallest_window() {
    let mut rig = Rig::sized(crate::editor::view::MIN_SIZE);
    rig.save_as("Mine");
    rig.click("Preset");
    let menu = rig.harness.get_by_role_and_label(Role::Menu, "Presets");
    let window = rig.harness.ctx.content_rect();
    let mut listed = Vec::new();
    for (title, first) in [
        ("Voices", "Default"),
        ("Strings", "Violin Section"),
        ("Effects", "Vintage Chorus"),
        ("The Papers", "Nam Drift"),
        ("Yours", "Mine"),
    ] {
        let start = listed.len();
        let group = menu.get_by_role_and_label(Role::Group, title);
        for entry in group.get_all_by_role(Role::MenuItemRadio) {
            assert!(window.contains_rect(entry.rect()), "{entry:?}");
            listed.push(entry.accesskit_node().label().unwrap());
        }
        assert_eq!(listed[start], first);
    }
    let all = factory().into_iter().chain(rig.own_presets());
    assert_eq!(listed, Vec::from_iter(all.map(|preset| preset.name)));
}
