"""Run every benchmark, or those named: `python tests/benchmarks [frames ...]`."""

import importlib
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "helpers"))
names = sys.argv[1:] or sorted(path.stem[6:] for path in Path(__file__).parent.glob("bench_*.py"))
print("| Work | Measured | Bar | Met |\n|---|---|---|---|")
for name in names:
    for row in importlib.import_module(f"bench_{name}").run():
        met = "–" if row.bar == "none" else "yes" if row.met else "no"
        print(f"| {row.work} | {row.measured} | {row.bar} | {met} |")
