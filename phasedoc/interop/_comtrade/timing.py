"""The time of each sample, from three witnesses: stated rates, time stamps and sample numbers.

Stamps and numbers show where the sampling breaks. Between breaks the stated rate gives the times
if the stamps bear it out or say nothing, and the stamps give them if they differ slightly, as when
a relay tracks the frequency. If the two differ widely, the waves themselves are asked.
"""

import math
import re
from itertools import pairwise

import numpy as np

from phasedoc import _doubts
from phasedoc._checks import Array
from phasedoc.interop._comtrade.data import Rows
from phasedoc.interop._comtrade.header import Header

_WRAPS = (2**32, 2**31, 2**24, 2**16, 10**10, 10**9, 10**6)
_STEADY = 0.02  # a step that differs from the last by more than this is a break
_AGREED = 0.01  # stamps within this of the stated rate refine it, and do not dispute it
_WANDER = 0.004  # stated rates this close are one rate that follows the frequency
_TRACKING = 0.1  # the furthest that following the system's frequency takes a rate


def time_axis(rows: Rows, header: Header) -> tuple[Array, list[int]]:
    """Return rising times from zero, and the first sample of each unbroken stretch."""
    count = len(rows.stamps)
    if count == 1:
        return np.zeros(1), [0]
    rates, ends = np.array(rows.sections).T
    periods = np.divide(1, rates, out=np.zeros_like(rates), where=rates > 0)
    stated = np.repeat(periods, np.diff(ends, prepend=0).astype(int))  # each sample's; 0 if none
    rises = _rises(rows.numbers)
    jumps = np.flatnonzero(rises != 1) + 1
    joins, shifts = ends[:-1].astype(int), abs(np.diff(rates))
    starts = {0, *jumps.tolist(), *joins[shifts > _WANDER * rates[1:]].tolist()}

    steps = _steps(rows.stamps)
    noise, changes = (0.0, []) if steps is None else _changes(steps)
    if steps is not None and len(changes) > 4 + count / 3:
        if rates.all():
            _doubts.warn("the time stamps are erratic, so the times come from the stated rate")
        steps = None
    if steps is None:
        if not rates.all():
            raise ValueError(
                "the record has no time axis: the CFG states no rate, and the time stamps are"
                " blank, constant or erratic. Put the rate in the CFG"
            )
        starts.update(joins[shifts == 0].tolist())  # a rate stated twice may mark a new burst
        steps = stated[1:] * np.maximum(rises, 1)
        unknown = (np.flatnonzero(rises < 1) + 1).tolist()
        firsts = sorted(starts)
    else:
        for sample in changes:
            if sample not in starts and sample + 1 < count:
                starts.add(sample + 1)
        firsts = sorted(starts)
        if changes == [1]:  # no later change marks where the first step ends
            firsts = sorted({*firsts, 1} - {2})
        tick = _tick(steps, stated, rows, header)
        steps *= tick
        unknown = _reconcile(steps, stated, firsts, noise * tick, tick, rows, header)
    if (rises > 1).any():
        _doubts.warn(
            f"the sample numbers skip {int((rises[rises > 1] - 1).sum())} rows, first after row"
            f" {(rises > 1).argmax() + 1}: no phasor spans a skip"
        )
    if unknown:
        _doubts.warn(
            f"the time stamps or sample numbers stop or start again at {len(unknown)} of the rows,"
            f" first at row {unknown[0] + 1}, so the file does not say how long the recorder"
            " paused. Each such burst is put straight after the one before, and its angles are"
            " its own"
        )
    return _summed(steps, firsts), firsts


def _summed(steps: Array, firsts: list[int]) -> Array:
    """Add up the steps, without gathering rounding errors along an even stretch."""
    time = np.zeros(len(steps) + 1)
    for first, stop in pairwise([*firsts, len(time)]):
        inner = steps[first : stop - 1]
        if inner.size and inner.min() == inner.max():
            time[first:stop] = np.arange(stop - first) / (1 / inner[0])
        else:
            np.cumsum(inner, out=time[first + 1 : stop])
        if first:
            time[first:stop] += time[first - 1] + steps[first - 1]
    if not (time[1:] > time[:-1]).all():
        raise ValueError("the record has no time axis: its time stamps or rates are out of range")
    return time


def _typical(values: Array) -> float:
    """Return the median of an even spread of `values`."""
    return float(np.median(values[:: 1 + len(values) // 10007]))


def _rises(numbers: Array) -> Array:
    """Return how many samples on each row is from the last; all ones if the numbers do not say."""
    rises = np.subtract(numbers[1:], numbers[:-1], dtype=float)
    usual = _typical(rises)
    if usual <= 0 or 2 * np.count_nonzero(rises == usual) < len(rises):
        return np.ones(len(rises), np.float32)
    _mend(rises, usual, 0)
    return (rises / usual).astype(np.float32)


def _steps(stamps: Array) -> Array | None:
    """Return the steps from stamp to stamp, or `None` if the stamps say nothing."""
    known = np.flatnonzero(~np.isnan(stamps)) if np.isnan(stamps).any() else None
    steps = np.diff(stamps if known is None else stamps[known])
    if not (steps > 0).any():
        return None
    usual = _typical(steps[steps > 0])
    _mend(steps, usual, 1 + _STEADY * usual)
    if known is None:
        return steps
    spans = np.diff(known)
    steps = np.repeat(steps / spans, spans)
    return np.pad(steps, (known[0], len(stamps) - 1 - known[-1]), "edge")


def _mend(steps: Array, usual: float, slack: float) -> None:
    """Undo, in place, a counter's wrapping round, and a lone wrong value among right ones."""
    for k in np.flatnonzero(steps < 0)[:100_000]:
        before = steps[k - 1] if k else usual
        for wrap in _WRAPS:
            if min(abs(steps[k] + wrap - like) for like in (usual, before)) <= slack:
                steps[k] += wrap
    back = np.flatnonzero(steps <= 0) if usual > 2 * slack else np.zeros(0, int)
    if len(back) < len(steps) / 10:
        for first in back - 1, back:
            k = first[(first >= 0) & (first < len(steps) - 1)]
            mean = (steps[k] + steps[k + 1]) / 2
            lone = abs(mean - usual) <= slack
            steps[k[lone]] = steps[k[lone] + 1] = mean[lone]


def _changes(steps: Array) -> tuple[float, list[int]]:
    """Return the jitter of the stamps, and the samples whose steps before and after differ."""
    change = abs(np.diff(steps))
    if not change.any():
        return 0.0, []
    # Rounding to a clock's tick makes the steps flicker by one tick, again and again.
    least = float(change[change > 0].min())
    flickers = np.count_nonzero(change == least) > max(4, len(change) / 100)
    noise = least if flickers or (least <= 1 and _typical(steps) > 4) else 0.0
    if len(change) > 40:
        noise = max(noise, 3 * float(np.quantile(change[:100_000], 0.8, method="lower")))
    if noise > 3 * least and noise > 3 * abs(_typical(steps)):  # too much to be jitter
        noise = 0.0
    broken = (change > noise) & (change > _STEADY * abs(steps[1:]))
    backward = steps < -noise / 2
    return noise, (np.flatnonzero(broken | backward[1:] | backward[:-1]) + 1).tolist()


def _tick(steps: Array, stated: Array, rows: Rows, header: Header) -> float:
    """Return the seconds in one unit of the stamps."""
    # Dates written to the nanosecond mean stamps in nanoseconds, though not to every recorder.
    fine = bool(re.search(r"\.\d{7}", header.start))
    tick = header.multiplier * (1e-9 if fine else 1e-6)
    some = slice(None, None, 1 + len(steps) // 10007)
    taken, periods = steps[some], stated[1:][some]
    known = (periods > 0) & (taken > 0)
    if known.any():
        # The median is blind to gaps; the mean sees through stamps that are coarser than a step.
        ratios = _typical(periods[known] / taken[known]), periods.sum() / abs(taken).sum()
        options = (tick, tick * 1e3, tick / 1e3, tick / header.multiplier)
        return next((t for r in ratios for t in options if abs(t - r) < _STEADY * r), tick)
    if fine:
        cycle = _cycle(rows.readings.counts) * _typical(steps) * tick * 1e3
        if abs(cycle * header.frequency - 1) < _TRACKING:
            return tick * 1e3
    return tick


def _cycle(counts: Array) -> float:
    """Return the samples in a cycle of the strongest wave, or 0 if there is none."""
    if len(counts) < 8 or not counts.size:
        return 0.0
    with np.errstate(invalid="ignore"):
        waves = np.nan_to_num(counts[:4096, :64].astype(float)).clip(-1e30, 1e30)
    size = max(8 * len(waves), 4096)
    power = abs(np.fft.rfft(waves - waves.mean(axis=0), size, axis=0)) ** 2
    peak = int((power / np.maximum(power.sum(axis=0), 1e-300)).sum(axis=1).argmax())
    return size / peak if 0 < peak < 0.4 * size else 0.0


def _believe_stamps(steps: Array, period: float, counts: Array, frequency: float) -> bool:
    """Settle a stretch whose stamps and rate differ, by the frequency that each gives its waves."""
    mean = float(steps.mean())
    if abs(mean / period - 1) < _TRACKING and np.ptp(steps) > 0:
        return True  # a measured clock, in a relay that follows the frequency
    cycle = _cycle(counts) * frequency
    return abs(cycle * mean - 1) < min(_TRACKING / 2, abs(cycle * period - 1))


def _reconcile(
    steps: Array,
    stated: Array,
    firsts: list[int],
    noise: float,
    tick: float,
    rows: Rows,
    header: Header,
) -> list[int]:
    """Turn the stamps' steps into true ones, in place; return the joins of unknown length."""
    stretches = list(pairwise([*firsts, len(stated)]))
    means = [float(steps[a : b - 1].mean()) if b - a > 1 else 0.0 for a, b in stretches]
    periods = [_typical(stated[a:b]) for a, b in stretches]
    # Stamps that bear out a rate in one place are believed where they depart from it.
    confirmed = {p for p, m in zip(periods, means, strict=True) if abs(m - p) <= _AGREED * p}
    unknown, dispute, scale, trail = [], None, 1.0, 0.0
    usual = _typical(steps[steps > 0]) if (steps > 0).any() else 0.0
    for (first, stop), mean, period in zip(stretches, means, periods, strict=True):
        inner = steps[first : stop - 1]
        slack = max(noise, min(tick, mean / 4)) * 1.001
        table = stated[first + 1 : stop]
        stuck, lead, lag, trail = inner.size and mean <= 0, 0.0, trail, 0.0
        if stuck:
            if not period:
                raise ValueError(
                    f"the record has no time axis from row {first + 1}: the CFG states no rate,"
                    " and the time stamps do not rise. Put the rate in the CFG"
                )
            inner[:] = period
        elif inner.size and np.ptp(table) and abs(inner - table).max() <= 2 * slack:
            inner[:] = table  # a wandering rate, stated more finely than the stamps show it
        elif inner.size:
            by_stamps = True
            rounding = slack if np.ptp(inner) == 0 else slack / inner.size
            if period and abs(mean - period) > _AGREED * period + rounding:
                counts = rows.readings.counts[first:stop]
                by_stamps = period in confirmed or _believe_stamps(
                    inner, period, counts, header.frequency
                )
                if inner.size > 2 or period not in confirmed:
                    dispute = dispute or (1 / period, 1 / mean, by_stamps)
            if by_stamps:
                lead, trail = _smooth(inner, mean, period, slack)
            else:
                inner[:] = period
            scale = 1.0 if by_stamps else period / mean
        if first:
            join = 0.0 if stuck else steps[first - 1] * scale
            join += lag + lead if join > 0 else 0
            if stuck or join < 0 or (join == 0 and noise < mean):
                unknown.append(first)
            steps[first - 1] = join if join > 0 else inner[0] if inner.size else period or usual
    if dispute:
        _doubts.warn(
            f"the CFG states {dispute[0]:g} samples a second where the time stamps give"
            f" {dispute[1]:g}: the times come from the {'stamps' if dispute[2] else 'stated rate'}"
        )
    return unknown


def _smooth(steps: Array, mean: float, period: float, slack: float) -> tuple[float, float]:
    """Take the stamps' rounding out of one stretch, in place, but leave any true wander.

    Return what the rounding of its first and last stamps took from the steps on either side.
    """
    coarse = slack > _STEADY * mean  # only the mean of many steps can then be trusted
    # Some recorders add up a rounded step, so that their stamps drift from a rate that is right.
    rounded = abs(mean - period) < slack and steps.min() == steps.max()
    for step in period, mean:
        drift = np.cumsum(steps - step)
        if step and (rounded or abs(drift).max() <= slack):
            steps[:] = step
            lead = float(drift.sum()) / (len(drift) + 1)
            return (lead, float(drift[-1]) - lead) if coarse and not rounded else (0.0, 0.0)
    if coarse:
        pieces = math.ceil(len(steps) * _STEADY * mean / slack / 20)
        for piece in np.array_split(steps, pieces):
            piece[:] = piece.mean()
    return 0.0, 0.0
