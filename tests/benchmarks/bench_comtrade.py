"""Reading a long COMTRADE record, against the `comtrade` package."""

import tempfile
from pathlib import Path

import comtrade
import comtrade_files
import numpy as np
from timing import Row, best_times, peak_memory

from phasedoc import interop

NAMES = [f"I{k}" for k in range(12)]


def run():
    with tempfile.TemporaryDirectory() as folder:
        long, short = (record(Path(folder), count, "BINARY") for count in (10**6, 10**5))
        yield against_peer("a million samples of 12 binary channels", long, 10)
        yield against_peer(
            "100,000 samples of 12 text channels", record(Path(folder), 10**5, "ASCII")
        )

        samples, peak = peak_memory(lambda: ours(long))
        yield Row(
            "Peak memory in reading and scaling that binary record",
            f"{peak / 1e6:.0f} MB, {peak / samples.nbytes:.1f} times the samples",
            "at most 4 times",
            peak <= 4 * samples.nbytes,
        )
        large, small = best_times(lambda: ours(long), lambda: ours(short))
        yield Row(
            "A million binary samples against 100,000",
            f"{large / small:.1f} times the cost",
            "about 10 times (at most 15)",
            large / small <= 15,
        )


def record(folder, count, kind):
    time = np.arange(count) / 4800
    (folder := folder / f"{kind}{count}").mkdir()
    return comtrade_files.write(
        folder,
        time,
        rates=[(4800, count)],
        counts=np.tile(comtrade_files.counts_at(time), 4),
        channels=[comtrade_files.channel(name) for name in NAMES],
        kind=kind,
    )


def ours(path):
    return interop.read_comtrade(path).samples(NAMES)


def against_peer(work, path, bar=None):
    (mine,) = best_times(lambda: ours(path))
    (peer,) = best_times(lambda: comtrade.load(str(path)), repeat=2)
    return Row(
        f"Read and scale {work}",
        f"{mine * 1e3:.0f} ms, {peer / mine:.1f} times as fast as `comtrade`",
        f"at least {bar} times" if bar else "none",
        peer / mine >= (bar or 0),
    )
