"""Every page in Chromium."""

from urllib.parse import unquote, urljoin, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from site_pages import EXECUTED, ROOT, TEXTS, address, scripts

FAULTS = r"""() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const prose = document.querySelector("article").cloneNode(true);
    prose.querySelectorAll("pre, code, script, mjx-container").forEach((node) => node.remove());
    return {
        rawMarkup: prose.textContent.match(/.{0,20}(\$|\\[a-zA-Z([]|\]\(|\]\[|!!!).{0,20}/g) ?? [],
        mathsErrors: all('mjx-merror, mjx-mtext[style*="red"]').map((node) => node.outerHTML),
        badImages: all("img").filter((i) => !i.alt.trim() || !i.naturalWidth).map((i) => i.src),
        sharedIds: all("pre[id]").map((pre) => pre.id).filter((id, k, ids) => ids.indexOf(id) < k),
        sideways: document.documentElement.scrollWidth > document.documentElement.clientWidth,
    };
}"""
UNFOLD = 'document.querySelectorAll("article details").forEach((fold) => (fold.open = true))'


@pytest.mark.parametrize(("width", "scheme"), [(1400, "light"), (390, "dark")])
@pytest.mark.parametrize("name", TEXTS)
def test_page_is_sound(visit, base_url, name, width, scheme):
    page = visit(address(name), width, color_scheme=scheme)
    page.evaluate(UNFOLD)
    assert {kind: found for kind, found in page.evaluate(FAULTS).items() if found} == {}
    serious = [
        (violation["id"], [(node["html"], node["failureSummary"]) for node in violation["nodes"]])
        for violation in Axe().run(page).response["violations"]
        if violation["impact"] in ("serious", "critical")
    ]
    assert serious == []

    for link in set(page.eval_on_selector_all("a[href]", "links => links.map((a) => a.href)")):
        if urlsplit(link).netloc == urlsplit(base_url).netloc:
            assert link.startswith(base_url)
            path, _, anchor = unquote(link.removeprefix(base_url)).partition("#")
            target = ROOT / "site" / path
            text = (target / "index.html" if target.is_dir() else target).read_text("utf-8")
            assert not anchor or f'id="{anchor}"' in text, link


@pytest.mark.parametrize("name", TEXTS)
def test_page_is_small(name):
    assert (ROOT / "site" / urljoin(address(name), "index.html")).stat().st_size < 500_000


@pytest.mark.parametrize("name", EXECUTED)
def test_copy_buttons_give_the_pages_script(visit, name):
    page = visit(address(name), permissions=["clipboard-read", "clipboard-write"])
    page.evaluate(UNFOLD)
    copied = []
    for button in page.locator("article [data-clipboard-target]").all():
        button.dispatch_event("click")
        copied.append(page.evaluate("navigator.clipboard.readText()").strip())
    assert copied == [script.strip() for script in scripts(EXECUTED[name])]


def test_the_script_downloads_beside_the_notebook(visit):
    page = visit("papers/alford/flat-line/")
    with page.expect_download() as started:
        page.get_by_role("link", name="Download as a script").click()
    assert started.value.suggested_filename == "flat-line.py"
    built = ROOT / "site/papers/alford/flat-line.py"
    assert started.value.path().read_bytes() == built.read_bytes()


def test_a_function_shows_its_source_and_leads_to_its_derivation(visit, base_url):
    page = visit("reference/api/transforms/")
    park = page.locator('.doc-function:has(> [id="phasedoc.transforms.park"])')
    expect(park.locator(".source pre")).to_be_hidden()
    park.get_by_text("Source of park").click()
    expect(park.locator(".source pre")).to_contain_text("def park(", use_inner_text=True)
    link = park.locator("p", has_text="Derivation:").get_by_role("link")
    assert link.evaluate("a => a.href") == base_url + "papers/ku/rotating/#park-components"


@pytest.mark.parametrize(
    ("query", "name"),
    [
        ("calculator", "start/playground.md"),
        ("Park transform code", "reference/code.md"),
        ("Clarke", "papers/lecture-notes/components.md"),
        ("dq0", "papers/ku/rotating.md"),
        ("zero sequence", "papers/lecture-notes/components.md"),
        ("Carson", "papers/vago/earth-return.md"),
        ("transposition", "papers/vago/transposition.md"),
    ],
)
def test_search_puts_the_right_page_in_the_first_three(visit, base_url, query, name):
    page = visit("")
    box = page.get_by_role("textbox", name="Search")
    box.fill(query)  # all at once, so that no results for half a word appear
    box.press("End")
    first_links = page.locator(".md-search-result__item > a:first-child")
    expect(first_links.nth(2)).to_be_attached(timeout=30_000)
    found = [urlsplit(link.evaluate("a => a.href")).path for link in first_links.all()[:3]]
    assert urlsplit(base_url).path + address(name) in found
