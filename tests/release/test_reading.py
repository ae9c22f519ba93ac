"""Code keeps out of the reader's way, and equations fit a phone."""

import re

from playwright.sync_api import expect
from site_pages import EXECUTED, TEXTS, address

OPEN_CODE = """() => [...document.querySelectorAll("article .highlight")]
    .filter((code) => !code.closest("details:not([open])"))
    .map((code) => [code.offsetHeight, code.textContent])"""
OFF_THE_EDGE = """async () => {
    document.querySelectorAll("article details").forEach((fold) => (fold.open = true));
    await document.fonts.ready;
    await new Promise((done) => setTimeout(() => requestAnimationFrame(done)));
    return [...MathJax.startup.document.math]
        .map((item) => [item.typesetRoot.closest("div.arithmatex"), item.math])
        .filter(([box]) => box && box.scrollWidth > box.clientWidth)
        .map(([box, tex]) => [tex, getComputedStyle(box, "::before").content]);
}"""


def test_open_code_fills_at_most_a_quarter_of_the_papers_and_draws_nothing(visit):
    code = height = 0
    for name in (name for name in EXECUTED if name.startswith("papers/")):
        page = visit(address(name))
        heights, texts = zip(*page.evaluate(OPEN_CODE), strict=True)
        assert not re.search(r"\bplt\.|schemdraw|\bax\.", "".join(texts)), name
        code += sum(heights)
        height += page.locator("article").bounding_box()["height"]
        page.close()
    print(f"open code: {code / height:.1%}")
    assert code / height <= 0.25


def test_only_a_few_large_matrices_run_off_a_phone_and_they_say_so(visit):
    found = []
    for name in TEXTS:
        page = visit(address(name), 390)
        found += [(name, *equation) for equation in page.evaluate(OFF_THE_EDGE)]
        page.close()
    print(f"off the edge: {[name for name, *_ in found]}")
    assert len(found) <= 15
    for name, tex, cue in found:
        assert "matrix}" in tex, name
        assert tex.count("&") >= 6, name
        assert "Scroll" in cue, name


def test_a_wide_equation_gets_its_cue(visit):
    page = visit("papers/ku/shunt-faults/", 390)
    page.set_viewport_size({"width": 150, "height": 900})
    expect(page.locator("div.arithmatex.scrolls").first).to_be_visible()
    assert all("Scroll" in cue for _, cue in page.evaluate(OFF_THE_EDGE))


def test_folds_open_without_javascript(browser, base_url):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(base_url + "papers/alford/flat-line/")
        fold = page.locator("details.drawing").first
        expect(fold.locator("code")).to_be_hidden()
        fold.locator("summary").click()
        expect(fold.locator("code")).to_be_visible()
