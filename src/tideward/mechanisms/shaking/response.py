"""The wall's motion under accelerograms, and the ground acceleration that it can take."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import fft, linalg

from tideward.arrays import Floats
from tideward.mechanisms.lookup import Lookup
from tideward.mechanisms.sea_state import GRAVITY
from tideward.mechanisms.shaking.coupled import PRESSURE_UNIT_PA, Coupled, couple
from tideward.mechanisms.shaking.records import Record
from tideward.mechanisms.shaking.wall import Wall

STEPS_A_PERIOD = 25
STEP_RANGE_S = (0.001, 0.005)
FADED = 1e-5
DEPTH_SHARES = np.array([0.0, 0.25, 0.4, 0.5, 0.6, 0.68, 0.75, 0.8, 0.85, 0.9, 0.95, 1.0])
SOUND_SHARES = np.array([0.45, 0.6, 0.7, 0.78, 0.85, 0.92, 1.0])


@dataclass(frozen=True)
class Motion:
    """For a peak ground acceleration of 1 g. `pressure_pa` is the greatest at each of the face's heights."""

    step_s: float
    crest_m: Floats
    pressure_pa: Floats

    @property
    def peak_m(self) -> float:
        return float(np.abs(self.crest_m).max())


def pulse_response(system: Coupled, step_s: float, steps: int, watched: Sequence[int]) -> Floats:
    """(steps, watched), after a ground acceleration of 1 at the first step, by Newmark's average acceleration.

    It ends early once everything watched has faded.
    """
    inertia, damping, stiffness = system.mass / step_s**2, system.damping / (2 * step_s), system.stiffness / 4
    known = np.column_stack([damping - inertia - stiffness, 2 * (inertia - stiffness), system.load])
    solved = linalg.solve(inertia + damping + stiffness, known)
    advance, kick = np.ascontiguousarray(solved[:, :-1]), solved[:, -1]
    size, places = len(kick), np.array(watched)
    last_two, history = np.zeros(2 * size), np.zeros((steps, len(places)))
    for step in range(steps):
        state = advance @ last_two
        if step < 3:
            state += kick * (0.25, 0.5, 0.25)[step]
        last_two[:size], last_two[size:], history[step] = last_two[size:], state, state[places]
        if step % 250 == 249:
            so_far = np.abs(history[:step])
            if (so_far[-200:].max(axis=0) < FADED * so_far.max(axis=0)).all():
                return history[:step]
    return history


def shake(system: Coupled, records: Sequence[Record], pressures: bool = True) -> list[Motion]:
    """The system is linear, so stepping through a record gives the same as adding up the responses to its pulses."""
    period_s = 1 / system.frequencies_hz[0]
    wanted = float(np.clip(period_s / STEPS_A_PERIOD, *STEP_RANGE_S))
    watched = [system.crest, *(system.face if pressures else ())]
    motions = {}
    for own_step in {record.step_s for record in records}:
        step_s = own_step / np.ceil(own_step / wanted - 1e-9)
        grounds = {i: each.unit_peak(step_s) for i, each in enumerate(records) if each.step_s == own_step}
        steps = max(map(len, grounds.values())) + round(period_s / step_s)
        pulse = pulse_response(system, step_s, steps, watched)
        size = fft.next_fast_len(steps + len(pulse), real=True)
        transfer = GRAVITY * fft.rfft(pulse.T, size)
        for index, ground in grounds.items():
            history = fft.irfft(transfer * fft.rfft(ground, size), size)[:, :steps]
            motions[index] = Motion(step_s, history[0], PRESSURE_UNIT_PA * np.abs(history[1:]).max(axis=1))
    return [motions[index] for index in range(len(records))]


def lognormal_drift(wall: Wall, motions: Sequence[Motion]) -> tuple[float, float]:
    """The mean and deviation, over the records, of ln(crest displacement / height) at 1 g."""
    logs = np.log([motion.peak_m / wall.height_m for motion in motions])
    return float(logs.mean()), float(logs.std(ddof=1))


@lru_cache(maxsize=1024)
def _drifts(wall: Wall, records: tuple[Record, ...], wet: float) -> list[tuple[float, float]]:
    full = replace(wall, water_depth_m=wall.height_m * wet)
    worn = [replace(full, thickness_m=wall.thickness_m * sound) for sound in SOUND_SHARES]
    return [lognormal_drift(each, shake(couple(each), records, pressures=False)) for each in worn]


def tabled_drift(wall: Wall, records: tuple[Record, ...], wet: Floats, sound: Floats) -> tuple[Floats, Floats]:
    """`lognormal_drift` at any wet share of the height and sound share of the thickness.

    It is read from a table, of which only the depths that are needed are solved.
    """
    first = min(int(np.searchsorted(DEPTH_SHARES, wet.min(), side="right")) - 1, len(DEPTH_SHARES) - 2)
    rows = DEPTH_SHARES[first : max(int(np.searchsorted(DEPTH_SHARES, wet.max())), first + 1) + 1]
    fits = np.array([_drifts(wall, records, share) for share in rows])
    mean, deviation = (Lookup(rows, np.log(SOUND_SHARES), fits[..., part]) for part in (0, 1))
    return mean(wet, np.log(sound)), deviation(wet, np.log(np.maximum(sound, SOUND_SHARES[0])))
