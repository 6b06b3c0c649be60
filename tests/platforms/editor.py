"""Under Wine: opens the VST3's editor in Pedalboard, and works it with the mouse and the keys.

    editor.py PLUGIN FOLDER

Xvfb keeps its screen in FOLDER, and a copy of that is left there as editor.xwd.
"""

import ctypes
import os
import shutil
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import wintypes
from pathlib import Path
from threading import Event, Thread

import numpy as np
from pedalboard import VST3Plugin

# The Python for Windows that .ci/platforms fetches does not look beside its script.
sys.path.append(str(Path(__file__).parent))
import automation  # noqa: E402

KEY_DOWN, SYSTEM_KEY_DOWN, MOUSE_ACTIVATE, DO_NOT_ACTIVATE = 0x100, 0x104, 0x21, 3
SHIFT, CONTROL, ALT, ENTER, SPACE, DOWN, DELETE = 16, 17, 18, 13, 32, 40, 46
KEYPAD_0, F5, PLAY = 0x60, 0x74, 0xB3
BUTTON_DOWN, BUTTON_UP = 2, 4
# From the editor's top left corner, at its default size.
VOICES_KNOB, BEATING_TAB, LEARN_BUTTON = (50, 130), (644, 589), (400, 700)

user32, kernel32 = ctypes.WinDLL("user32"), ctypes.WinDLL("kernel32")
MESSAGE = (wintypes.HWND, wintypes.UINT, wintypes.WPARAM, wintypes.LPARAM)
WindowProcedure = ctypes.WINFUNCTYPE(wintypes.LPARAM, *MESSAGE)
user32.SetWindowLongPtrW.restype = WindowProcedure
kernel32.GetModuleHandleW.restype = wintypes.HMODULE


def wait_until(what: str, has_happened: Callable[[], object]) -> None:
    for _ in range(600):
        if has_happened():
            return
        time.sleep(0.1)
    raise TimeoutError(f"gave up waiting until {what}")


def find_frame() -> int:
    return int(user32.FindWindowW(None, "Pedalboard"))


def find_editor() -> int:
    """The innermost window inside the host's, or 0."""
    frame = find_frame()
    return frame and user32.FindWindowExW(innermost_parent(frame), None, None, "Ripieno")


def innermost_parent(window: int) -> int:
    first_child = 5
    child = user32.GetWindow(window, first_child)
    return innermost_parent(child) if child and user32.GetWindow(child, first_child) else window


def let_it_draw() -> None:
    """The editor takes all that comes between two frames as one move."""
    now_and_whole = 0x101
    time.sleep(0.3)
    user32.RedrawWindow(find_editor(), None, None, now_and_whole)


def press(*keys: int) -> None:
    for key, flags in [(key, 0) for key in keys] + [(key, 2) for key in reversed(keys)]:
        user32.keybd_event(key, user32.MapVirtualKeyW(key, 0), flags, 0)
    let_it_draw()


def drag(*points: tuple[int, int]) -> None:
    buttons = [BUTTON_DOWN] + [0] * (len(points) - 1) + [BUTTON_UP]
    for point, button in zip([*points, points[-1]], buttons):
        user32.SetCursorPos(*point)
        let_it_draw()
        user32.mouse_event(button, 0, 0, 0, 0)
        let_it_draw()


def click(point: tuple[int, int]) -> None:
    """Nothing is drawn while the button is down, because a press of over 0.8 s is no click."""
    user32.SetCursorPos(*point)
    let_it_draw()
    user32.mouse_event(BUTTON_DOWN | BUTTON_UP, 0, 0, 0, 0)
    let_it_draw()


def photograph(editor: int, folder: Path) -> None:
    """Debian's Wine 8 does not bring a child window's OpenGL to the screen, so it is lifted out."""
    screen, header_words = folder / "Xvfb_screen0", 1000

    def is_drawn() -> bool:
        return len(np.unique(np.fromfile(screen, np.uint32)[header_words::7])) > 500

    parent = user32.SetParent(editor, None)
    wait_until("the editor is on the screen", is_drawn)
    shutil.copy(screen, folder / "editor.xwd")
    user32.SetParent(editor, parent)


def place(editor: int, offset: tuple[int, int]) -> tuple[int, int]:
    edges = (wintypes.LONG * 4)()
    user32.GetWindowRect(editor, edges)
    left, top, _right, _bottom = edges
    return left + offset[0], top + offset[1]


@contextmanager
def listening(editor: int) -> Iterator[list[int]]:
    """Stands in for the host's window, and lists the keys that come to it."""
    heard: list[int] = []

    def listen(window: int, message: int, key: int, details: int) -> int:
        if message in (KEY_DOWN, SYSTEM_KEY_DOWN):
            heard.append(key)
            return 0
        if message == MOUSE_ACTIVATE:
            # A host may leave no window with the focus, and an old error on its thread.
            user32.SetFocus(None)
            kernel32.SetLastError(1400)
            return DO_NOT_ACTIVATE
        return int(hosts_own(window, message, key, details))

    parent, replace_procedure = user32.GetParent(editor), -4
    procedure = WindowProcedure(listen)
    hosts_own = user32.SetWindowLongPtrW(parent, replace_procedure, procedure)
    try:
        yield heard
    finally:
        user32.SetWindowLongPtrW(parent, replace_procedure, hosts_own)


def turn_a_knob_and_press_keys(plugin: VST3Plugin, editor: int, heard: list[int]) -> None:
    x, y = place(editor, VOICES_KNOB)
    drag((x, y), (x + 60, y), (x + 260, y))
    wait_until("the host has 64 voices", lambda: plugin.voices == 64)
    press(DOWN)
    wait_until("the host has 63 voices", lambda: plugin.voices == 63)

    shortcuts = [[SPACE], [SHIFT, ord("R")], [CONTROL, ord("C")], [ALT, ord("M")], [ord("3")]]
    shortcuts += [[KEYPAD_0], [F5], [DELETE], [PLAY]]
    for keys in shortcuts:
        press(*keys)
    expected = [key for keys in shortcuts for key in keys]
    wait_until("the host has its keys", lambda: len(heard) >= len(expected))
    assert heard == expected, heard

    for key in (ENTER, ord("7"), SPACE, ENTER):
        press(key)
    wait_until("the host has the typed value", lambda: plugin.voices == 7)
    assert heard == expected, heard


def undo_and_redo(plugin: VST3Plugin, heard: list[int]) -> None:
    heard.clear()
    z, y = ord("Z"), ord("Y")
    for keys, voices in [([z], 63), ([SHIFT, z], 7), ([z], 63), ([y], 7)]:
        press(CONTROL, *keys)
        wait_until(f"the host has {voices} voices", lambda: plugin.voices == voices)
    assert set(heard) == {CONTROL, SHIFT}, heard
    press(CONTROL, y)
    wait_until("the host has the key that the editor has no use for", lambda: y in heard)


def work_it_as_a_screen_reader_would(plugin: VST3Plugin, library: int, editor: int) -> None:
    wait_until("it describes itself", lambda: "Voices" in automation.controls(library, editor))
    controls = automation.controls(library, editor)
    assert {"Ripieno", "Preset", "On stage: Seven voices"} <= set(controls), list(controls)
    assert [controls[name].value() for name in ("Max Detune", "Timing")] == ["35 cents", "Live"]
    for is_open in (True, False):
        controls["Timing"].set_expanded(is_open)
        wait_until("its menu opens or closes", lambda: controls["Timing"].is_expanded() == is_open)
        # A new menu is measured unseen for a frame, so its entries come a little later.
        wait_until(
            "its entries come or go",
            lambda: ("On Beat" in automation.controls(library, editor)) == is_open,
        )
    controls["Voices"].set_number(33.0)
    wait_until("the host has 33 voices", lambda: plugin.voices == 33)
    controls["Undo"].invoke()
    wait_until("the host has 7 voices again", lambda: plugin.voices == 7)

    # The host takes the keyboard, and the reader brings it back.
    user32.SendMessageW(user32.GetParent(editor), MOUSE_ACTIVATE, 0, 0)
    controls["Voices"].take_focus()
    let_it_draw()
    press(DOWN)
    wait_until("the keys reach the editor", lambda: plugin.voices == 6)


def open_and_cancel_a_file_dialog(editor: int) -> None:
    def find_dialog() -> int:
        dialog = user32.FindWindowW("#32770", None)
        return int(user32.IsWindowVisible(dialog) and dialog)

    owner, close = 4, 0x10
    click(place(editor, BEATING_TAB))
    click(place(editor, LEARN_BUTTON))
    wait_until("a file dialog opens", find_dialog)
    assert user32.GetWindow(find_dialog(), owner) == find_frame()
    user32.PostMessageW(find_dialog(), close, 0, 0)
    wait_until("it closes", lambda: not find_dialog() and user32.IsWindowEnabled(find_frame()))


def use(plugin: VST3Plugin, library: int, folder: Path) -> None:
    wait_until("the editor opens", lambda: user32.IsWindowVisible(find_editor()))
    editor = find_editor()
    # There is no window manager to do this, and keys go to the window in front.
    user32.SetForegroundWindow(find_frame())
    with listening(editor) as heard:
        turn_a_knob_and_press_keys(plugin, editor, heard)
        undo_and_redo(plugin, heard)
        work_it_as_a_screen_reader_would(plugin, library, editor)
    open_and_cancel_a_file_dialog(editor)
    let_it_draw()
    photograph(editor, folder)


def unload_as_a_host_would(path: str) -> None:
    """A dialog or Learn may outlast the plugin, so its code must stay whatever the host does."""
    name = Path(path).name
    library = wintypes.HMODULE(kernel32.GetModuleHandleW(name))
    for _ in range(100):
        kernel32.FreeLibrary(library)
    assert library.value and kernel32.GetModuleHandleW(name) == library.value


def main(path: str, folder: Path) -> None:
    plugin = VST3Plugin(path)

    def drive(done: Event) -> None:
        try:
            use(plugin, kernel32.GetModuleHandleW(Path(path).name), folder)
        except Exception:
            traceback.print_exc()
            os._exit(1)
        done.set()

    # The second time shows that closing has left it sound.
    for _ in range(2):
        done = Event()
        Thread(target=drive, args=(done,)).start()
        plugin.show_editor(done)
    print("the editor draws, takes the mouse and its keys, passes other keys on, and opens dialogs")
    print("it undoes and redoes, and can be read and worked through UI Automation")
    unload_as_a_host_would(path)
    print("its code stays when the host unloads it")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
