"""Plays the VST3 in Pedalboard, a host built on JUCE.

    sound.py record PLUGIN FOLDER     saves some projects, and what they play
    sound.py compare PLUGIN FOLDER    on another system, opens and plays them again
"""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pedalboard import VST3Plugin

Sound = NDArray[np.float32]

RATE = 48_000
PROJECTS: dict[str, dict[str, str | float]] = {
    "default": {},
    "on-beat": {"timing": "On Beat", "voices": 24, "reverb_send": 40, "de_ess": 50},
    "drift": {"motion": "Drift", "beating_model": "Partials"},
    "classic": {"motion": "Classic", "beating_model": "Imprint"},
}
# The two systems' libraries round sines and powers differently.
MAX_DIFFERENCE_DB = -60.0


def solo() -> Sound:
    """Four bright notes with vibrato, the same on both sides."""
    seconds = np.arange(3 * RATE) / RATE
    pitch_hz = np.repeat([220, 247, 294, 196], len(seconds) // 4)
    phase = 2 * np.pi * np.cumsum(pitch_hz * (1 + 0.02 * np.sin(35 * seconds))) / RATE
    sound = sum(np.sin(number * phase) / number for number in range(1, 9))
    # Without a floor of noise, Partials would follow peaks in the rounding errors.
    sound += np.random.default_rng(1).normal(0, 0.003, len(seconds))
    return np.array([0.1 * sound] * 2, np.float32)


def play(plugin: VST3Plugin, sound: Sound) -> Sound:
    return np.asarray(plugin.process(sound, RATE, buffer_size=480), np.float32)


def difference_db(sound: Sound, other: Sound) -> float:
    return float(10 * np.log10(np.sum((sound - other) ** 2) / np.sum(other**2) + 1e-30))


def record(path: str, folder: Path) -> None:
    sound = solo()
    np.save(folder / "solo.npy", sound)
    for name, settings in PROJECTS.items():
        plugin = VST3Plugin(path, settings)
        section = play(plugin, sound)
        assert difference_db(section, sound) > -10, f"{name} leaves the solo as it is"
        np.save(folder / f"{name}.npy", section)
        (folder / f"{name}.state").write_bytes(plugin.raw_state)


def compare(path: str, folder: Path) -> None:
    sound = np.load(folder / "solo.npy")
    for name, settings in PROJECTS.items():
        plugin = VST3Plugin(path)
        plugin.raw_state = (folder / f"{name}.state").read_bytes()
        section = play(plugin, sound)
        change_db = difference_db(section, np.load(folder / f"{name}.npy"))
        print(f"{name}: differs from the recording by {change_db:.0f} dB", flush=True)
        assert change_db < MAX_DIFFERENCE_DB

        reopened = VST3Plugin(path)
        reopened.raw_state = plugin.raw_state
        assert all(getattr(reopened, key) == getattr(plugin, key) for key in settings)
        assert np.array_equal(play(reopened, sound), section), f"{name} changes when saved"


if __name__ == "__main__":
    {"record": record, "compare": compare}[sys.argv[1]](sys.argv[2], Path(sys.argv[3]))
