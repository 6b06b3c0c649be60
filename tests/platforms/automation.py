"""Takes UI Automation's place, to read and work a plugin's controls as a screen reader would.

Wine 8 asks a window for its provider, and then cannot hand that to a client. So this catches the
provider on its way to Wine, and calls it directly.
"""

import ctypes
from collections.abc import Iterator
from ctypes import POINTER, Structure, byref, c_double, c_int, c_uint32, c_void_p
from typing import Any
from uuid import UUID

SIMPLE = UUID("d6dd68d1-86fd-4332-8666-9abedea2d24c")
FRAGMENT = UUID("f7063da8-8359-439c-9297-bbc5299a7d87")
INVOKE = (10000, UUID("54fcb24b-e18e-47a2-b4d3-eccbe77599a2"))
VALUE = (10002, UUID("c7935180-6fb3-4201-b174-7df73adbf64a"))
RANGE_VALUE = (10003, UUID("36dc7aef-33e6-4691-afe1-2be7274b3d33"))
EXPAND_COLLAPSE = (10005, UUID("d847d3a5-cab0-4a98-8c32-ecb45c59ad24"))


class Variant(Structure):
    _fields_ = [("kind", ctypes.c_ushort), ("pointer", c_void_p), ("record", c_void_p)]


def call(this: c_void_p, slot: int, *arguments: Any) -> None:
    """The method at this place in a COM object's table."""
    method = ctypes.cast(this, POINTER(POINTER(c_void_p)))[0][slot]
    kinds = [c_double if isinstance(value, float) else c_void_p for value in arguments]
    ctypes.WINFUNCTYPE(ctypes.HRESULT, c_void_p, *kinds)(method)(this, *arguments)


def fetch(this: c_void_p, slot: int, *arguments: Any) -> c_void_p:
    result = c_void_p()
    call(this, slot, *arguments, byref(result))
    return result


def interface(this: c_void_p, identity: UUID) -> c_void_p:
    return fetch(this, 0, identity.bytes_le)


class Control:
    def __init__(self, provider: c_void_p) -> None:
        self.simple, self.fragment = interface(provider, SIMPLE), interface(provider, FRAGMENT)

    def name(self) -> str:
        name_property, text_kind, name = 30005, 8, Variant()
        call(self.simple, 5, name_property, byref(name))
        return ctypes.wstring_at(name.pointer) if name.kind == text_kind else ""

    def pattern(self, number: int, identity: UUID) -> c_void_p:
        return interface(fetch(self.simple, 4, number), identity)

    def value(self) -> str:
        return ctypes.wstring_at(fetch(self.pattern(*VALUE), 4).value or 0)

    def set_number(self, number: float) -> None:
        call(self.pattern(*RANGE_VALUE), 3, number)

    def invoke(self) -> None:
        call(self.pattern(*INVOKE), 3)

    def set_expanded(self, is_expanded: bool) -> None:
        call(self.pattern(*EXPAND_COLLAPSE), 3 if is_expanded else 4)

    def is_expanded(self) -> bool:
        expanded, state = 1, c_int()
        call(self.pattern(*EXPAND_COLLAPSE), 5, byref(state))
        return state.value == expanded

    def take_focus(self) -> None:
        call(self.fragment, 7)

    def walk(self) -> Iterator["Control"]:
        next_sibling, first_child = 1, 3
        yield self
        child = fetch(self.fragment, 3, first_child)
        while child:
            yield from Control(child).walk()
            child = fetch(child, 3, next_sibling)


def import_of(library: int, function: Any) -> c_void_p:
    """The entry through which a loaded library calls a function of the system's."""
    header = library + c_uint32.from_address(library + 0x3C).value
    start, size = (c_uint32 * 2).from_address(header + 0xE8)
    places = range(library + start, library + start + size, 8)
    address = ctypes.cast(function, c_void_p).value
    return next(entry for entry in map(c_void_p.from_address, places) if entry.value == address)


def controls(library: int, window: int) -> dict[str, Control]:
    """By their names. A window that is asked for the first time may have none yet."""
    roots: list[Control] = []

    def catch(_window: int, _flags: int, _object: int, provider: int) -> int:
        roots.append(Control(c_void_p(provider)))
        return 0

    catcher = ctypes.WINFUNCTYPE(c_int, *[c_void_p] * 4)(catch)
    entry = import_of(library, ctypes.WinDLL("uiautomationcore").UiaReturnRawElementProvider)
    writable, get_object, root_object = 4, 0x3D, -25
    ctypes.WinDLL("kernel32").VirtualProtect(byref(entry), 8, writable, byref(c_int()))
    original, entry.value = entry.value, ctypes.cast(catcher, c_void_p).value
    ctypes.WinDLL("user32").SendMessageW(window, get_object, 0, ctypes.c_ssize_t(root_object))
    entry.value = original
    [root] = roots
    return {control.name(): control for control in root.walk()}
