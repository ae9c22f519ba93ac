"""The equation index is complete, and its links and names exist."""

import pkgutil
import re

import markdown
import pytest
from site_pages import TEXTS
from sitebuild import equations
from sitebuild.page import without_fences

ENTRIES = equations.entries()
# Counted from the papers. Ku's lettered equations count as one number each.
LAST_NUMBER = {
    "alford": {"": 78},
    "ku": {"": 6},
    "vago": {"": 52},
    "vago-ivanyi": {"2": 29, "3": 35, "4": 7},
}


@pytest.mark.parametrize("paper", LAST_NUMBER)
def test_every_numbered_equation_is_listed(paper):
    listed = set()
    for row in ENTRIES[paper]:
        if ends := re.findall(r"(?:(\d+)\.)?(\d+)", row["number"]):
            listed |= {(ends[0][0], n) for n in range(int(ends[0][1]), int(ends[-1][1]) + 1)}
    sections = LAST_NUMBER[paper].items()
    assert listed == {(section, n + 1) for section, last in sections for n in range(last)}


@pytest.mark.parametrize("paper", ENTRIES)
def test_links_and_names_exist(paper):
    for row in ENTRIES[paper]:
        for name in row.get("code", []):
            assert "._" not in name
            pkgutil.resolve_name(name)
        if "page" in row:
            page, _, anchor = row["page"].partition("#")
            html = markdown.markdown(without_fences(TEXTS[page]), extensions=["toc", "attr_list"])
            assert f'id="{anchor}"' in html, row
        else:
            assert row["note"]
