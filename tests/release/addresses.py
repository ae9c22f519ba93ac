"""The addresses that a built site offers. Run it on a site to add them to the released list."""

import re
import sys
from pathlib import Path

LIST = Path(__file__).with_suffix(".txt")
_HEADING = re.compile(r'<h[1-6] [^>]*?\bid="([^"]+)"')


def released():
    """Return the anchors of each released file, by its path in the site."""
    rows = (line.split() for line in LIST.read_text("utf-8").splitlines())
    return {path: set(anchors) for path, *anchors in rows}


def add(site):
    known = released()
    for path in [*site.rglob("index.html"), *site.rglob("*.ipynb"), *site.rglob("*.py")]:
        anchors = known.setdefault(path.relative_to(site).as_posix(), set())
        anchors |= set(_HEADING.findall(path.read_text("utf-8")))
    rows = (" ".join([path, *sorted(known[path])]) + "\n" for path in sorted(known))
    LIST.write_text("".join(rows), "utf-8")


if __name__ == "__main__":
    add(Path(sys.argv[1]))
