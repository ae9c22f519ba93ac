"""The site's pages, for the tests that go through all of them."""

from pathlib import Path

from sitebuild.page import blocks

ROOT = Path(__file__).parents[2]
TEXTS = {
    path.relative_to(ROOT / "docs").as_posix(): path.read_text("utf-8")
    for path in sorted((ROOT / "docs").rglob("*.md"))
}
EXECUTED = {name: page for name, text in TEXTS.items() if len(page := blocks(name, text)) > 1}


def address(name):
    return (name.removesuffix(".md") + "/").removesuffix("index/")


def scripts(page):
    return [block.script for block in page if block.kind != "prose"]
