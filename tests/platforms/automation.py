"""Reads a window through UI Automation's flat functions, which are all that Wine 8 has of it."""

import ctypes
from collections.abc import Iterator
from ctypes import POINTER, Structure, byref, c_int, c_void_p

NEXT_SIBLING, FIRST_CHILD = 1, 3
NAME = 30005

core, ole = ctypes.OleDLL("uiautomationcore"), ctypes.OleDLL("oleaut32")


class Variant(Structure):
    _fields_ = [("kind", ctypes.c_ushort), ("pointer", c_void_p), ("record", c_void_p)]


class CacheRequest(Structure):
    _fields_ = [("view", POINTER(c_int)), ("scope", c_int), ("properties", c_void_p),
                ("property_count", c_int), ("patterns", c_void_p), ("pattern_count", c_int),
                ("mode", c_int)]


def neighbour(node: c_void_p, direction: int) -> c_void_p:
    """Null if there is none."""
    always = ctypes.pointer(c_int(0))
    request = CacheRequest(view=always, scope=1, mode=1)
    table, shape, found, cell = c_void_p(), c_void_p(), c_void_p(), Variant()
    core.UiaNavigate(node, direction, always, byref(request), byref(table), byref(shape))
    if table:
        ole.SafeArrayGetElement(table, (c_int * 2)(), byref(cell))
        core.UiaHUiaNodeFromVariant(byref(cell), byref(found))
    return found


def names_from(node: c_void_p) -> Iterator[str]:
    text_kind, name = 8, Variant()
    core.UiaGetPropertyValue(node, NAME, byref(name))
    yield ctypes.wstring_at(name.pointer) if name.kind == text_kind else ""
    child = neighbour(node, FIRST_CHILD)
    while child:
        yield from names_from(child)
        child = neighbour(child, NEXT_SIBLING)


def names(window: int) -> list[str]:
    """The window's own, and those of all that is in it."""
    multithreaded, node = 0, c_void_p()
    ctypes.OleDLL("ole32").CoInitializeEx(None, multithreaded)
    core.UiaNodeFromHandle(c_void_p(window), byref(node))
    return list(names_from(node))
