"""Every page runs, and its doctests and the numbers in its prose hold."""

import pytest
from site_pages import EXECUTED, TEXTS
from sitebuild import execute, numbers
from sitebuild.page import PageError, blocks

WORKED_EXAMPLE = "papers/alford/flat-line.md"


def check(name, text):
    page = blocks(name, text)
    numbers.check(name, page)
    return execute.run(name, page)


@pytest.mark.parametrize("name", EXECUTED)
def test_page(name):
    assert check(name, TEXTS[name])
    assert "```pycon" in TEXTS[name], "a page with code checks its results in a doctest"
    if "matplotlib" in TEXTS[name]:
        assert "plot.use_style()" in TEXTS[name]


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("0.6956", "0.6957", "wrong doctest"),  # in the prose and the doctest alike
        ("by 0.279 V", "by 0.278 V", "the prose says 0.278"),
    ],
)
def test_one_changed_digit_fails(tmp_path, right, wrong, message):
    assert right in TEXTS[WORKED_EXAMPLE]
    copy = tmp_path / "copy.md"
    copy.write_text(TEXTS[WORKED_EXAMPLE].replace(right, wrong), "utf-8")
    with pytest.raises(PageError, match=rf"copy.md, line \d+: {message}"):
        check(copy.name, copy.read_text("utf-8"))


@pytest.mark.parametrize("name", [name for name in TEXTS if name.startswith("papers/")])
def test_a_papers_page_is_in_its_overview_and_ends_with_an_executed_answer(name):
    folder, _, file = name.rpartition("/")
    if file == "index.md":
        assert name not in EXECUTED
        return
    assert f"]({file}" in TEXTS[f"{folder}/index.md"]
    last = TEXTS[name].rpartition("\n## ")[2]
    assert last.startswith("Exercise")
    assert "```pycon" in last.partition("<!-- fold: Answer")[2]
