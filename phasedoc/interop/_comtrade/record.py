"""The record that `read_comtrade` returns."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from phasedoc import _doubts
from phasedoc._checks import Array
from phasedoc.interop._comtrade import data, windows
from phasedoc.interop._comtrade.header import Header
from phasedoc.interop._comtrade.names import find
from phasedoc.interop._comtrade.units import AS_RECORDED, Scale

_LISTED = 12  # status channels named when a record is printed


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """A fault record, kept as the file's counts and scaled on request. See `read_comtrade`."""

    names: tuple[str, ...]
    status_names: tuple[str, ...]
    frequency: float | None
    time: Array
    trigger: float | None
    _header: Header
    _readings: data.Readings
    _scales: list[Scale]
    _firsts: list[int]

    @property
    def units(self) -> dict[str, str]:
        """Each analogue channel's unit: "V" or "A", or else the file's own word."""
        return {
            name: scale.unit if scale.unit in ("V", "A") else channel.unit
            for name, scale, channel in zip(
                self.names, self._scales, self._header.channels, strict=True
            )
        }

    def samples(self, names: str | Iterable[str]) -> Array:
        """Return channels in primary volts or amperes, `(time, n)`.

        A missing reading is NaN, so that a plot shows a hole, and draws a warning.
        """
        return self._primary(find("names", names, self.names), "they are NaN")

    def phasors(
        self, names: str | Iterable[str], decaying_offset: bool = False
    ) -> tuple[Array, Array]:
        """Return the time at which each one-cycle window ends, `(k,)`, and its phasors, `(k, n)`.

        They are RMS, in primary units, against a cosine at `frequency` that starts at time zero,
        with each channel's skew taken out. `decaying_offset` is as for `signals.sliding_phasors`:
        it makes the window half a cycle longer, and needs eight samples a cycle.
        """
        places = find("names", names, self.names)
        if not isinstance(decaying_offset, bool | np.bool_):
            raise ValueError(f"decaying_offset must be True or False, got {decaying_offset!r}")
        if self.frequency is None:
            raise ValueError(
                "phasors need the system's frequency, and the file states none: state it, as in"
                " read_comtrade(path, frequency=50)"
            )
        samples = self._primary(places, "no phasor spans them")
        times, phasors = windows.phasors(
            self.time, samples, self._firsts, self.frequency, decaying_offset
        )
        if not times.size:
            needed, fewest = ("1.5 cycles", 8) if decaying_offset else ("a cycle", 3)
            _doubts.warn(
                f"there are no phasors: no unbroken stretch holds {needed} of {self.frequency:g} Hz"
                f" at {fewest} or more samples a cycle"
            )
        elif other := windows.other_system(self.time, samples, self.frequency):
            _doubts.warn(
                f"the waves are near {other} Hz, but the phasors are for {self.frequency:g} Hz:"
                f" state the frequency, as in read_comtrade(path, frequency={other})"
            )
        skews = np.array([self._header.channels[k].skew for k in places])
        phasors *= np.exp(-2j * np.pi * self.frequency * skews)
        return times, phasors

    def status(self, names: str | Iterable[str]) -> Array:
        """Return status channels as booleans, `(time, n)`, true where the file has a 1."""
        places = find("names", names, self.status_names, "status")
        for k in places:
            if k in self._readings.bad_status:
                raise ValueError(
                    f"status channel {self.status_names[k]!r} must be 0 or 1, but is neither at"
                    f" row {self._readings.bad_status[k] + 1} of the DAT"
                )
        return np.column_stack([self._readings.status[:, k // 8] >> k % 8 & 1 == 1 for k in places])

    def _primary(self, places: list[int], if_missing: str) -> Array:
        self._check_scales(places)
        values, holes = np.empty((len(places), len(self.time))), []
        for row, counts, k in zip(values, self._readings.columns(places), places, strict=True):
            channel, scale = self._header.channels[k], self._scales[k]
            factor = scale.size * (scale.ratio or 1.0)
            with np.errstate(over="ignore", invalid="ignore"):
                absent = data.missing(counts, channel, self._header)
                np.multiply(counts, channel.gain * factor, out=row, dtype=float)
                if channel.offset:
                    row += channel.offset * factor
            row[absent] = 0
            if not -1e150 < row.min() <= row.max() < 1e150:
                raise ValueError(
                    f"channel {self.names[k]!r} has values beyond any measurement: its gain,"
                    f" {channel.gain:g}, or its data are damaged"
                )
            if not channel.gain and (counts[~absent] != counts[absent.argmin()]).any():
                _doubts.warn(
                    f"channel {self.names[k]!r} has a gain of 0 in the CFG, so its changing"
                    " readings all give one value"
                )
            if absent.any():
                row[absent] = np.nan
                first = self.time[absent.argmax()]
                holes.append(f"{absent.sum()} in {self.names[k]!r}, from {first:g} s")
        if holes:
            _doubts.warn(f"readings are missing ({'; '.join(holes)}): {if_missing}")
        return values.T

    def _check_scales(self, places: list[int]) -> None:
        for k in places:
            if self._scales[k].unit is None:
                name, unit = self.names[k], self._header.channels[k].unit
                raise ValueError(
                    f"the unit of channel {name!r} must be volts or amperes, got {unit!r}: state"
                    f" it, as in read_comtrade(path, units={{{name!r}: 'kV'}}), or give"
                    f" {AS_RECORDED!r} for another quantity"
                )
        if unrated := [self.names[k] for k in places if self._scales[k].ratio is None]:
            _doubts.warn(
                f"no transformer ratio is known for {unrated}, so the values are as recorded and"
                f" may be secondary: state it, as in read_comtrade(path, ratios={{{unrated[0]!r}:"
                " 400 / 5}), or 1 if they are primary"
            )

    def __repr__(self) -> str:
        channels = ", ".join(f"{name} ({unit or 'no unit'})" for name, unit in self.units.items())
        status = ", ".join(self.status_names) or "none"
        if len(self.status_names) > _LISTED:
            bits = self._readings.status
            moved = np.unpackbits(np.bitwise_or.reduce(bits ^ bits[0]), bitorder="little")
            active = [name for name, bit in zip(self.status_names, moved, strict=False) if bit]
            status = f"{len(self.status_names)} in .status_names; changing: "
            status += ", ".join(active[:_LISTED]) or "none"
            status += f" and {len(active) - _LISTED} more" * (len(active) > _LISTED)
        return (
            f"<COMTRADE record of {len(self.time)} samples in {self.time[-1]:g} s\n"
            f" analogue: {channels or 'none'}\n status: {status}>"
        )
