"""Reads `derivations.toml`, which gives the section that derives each public name."""

import re
import tomllib
from pathlib import Path

from markdown.extensions.toc import slugify  # type: ignore[import-untyped]
from mkdocs.exceptions import PluginError

from sitebuild.page import without_fences

_DOCS = Path(__file__).resolve().parents[2]
TABLE = "docs/_hook/derivations.toml"
_HEADING = re.compile(r"^#+ (.+?)(?: \{ *#([\w-]+) *\})?$", re.MULTILINE)


def table() -> dict[str, str]:
    """Return `page#anchor` by name under `phasedoc`. It is empty where nothing is derived."""
    return tomllib.loads((_DOCS.parent / TABLE).read_text("utf-8"))


def link(name: str, target: str) -> str:
    """Return a Markdown link from an API page to `target`, which must exist."""
    page, _, anchor = target.partition("#")
    if not (_DOCS / page).is_file():
        raise PluginError(f"{TABLE}: {name} names the page {page!r}, which is not under docs/")
    headings = _HEADING.findall(without_fences((_DOCS / page).read_text("utf-8")))
    sections = {given or slugify(text, "-"): text for text, given in headings}
    if anchor and anchor not in sections:
        raise PluginError(f"{TABLE}: {name} names #{anchor}, but {page} has {list(sections)}")
    section = f" § {sections[anchor]}" if anchor else ""
    return f"[{headings[0][0]}{section}](../../{target})"
