"""The slider through time in Chromium: what it draws against the library, and its controls."""

import json
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect
from site_pages import ROOT

from phasedoc import lines

PAGE = "beyond/waves-in-time/"
KM = np.arange(101)
ROUNDED = 0.51e-3  # volts: the page stores whole millivolts
DRAWN = """() => JSON.stringify([...document.querySelectorAll("#wave-slider svg")].map((svg) => {
    const ticks = (kind, axis) => [...svg.querySelectorAll(`g.${kind}`)].map((tick) => [
        tick.querySelector("line")[axis].baseVal.value,
        parseFloat(tick.textContent.replace("−", "-")),
    ]);
    const curves = [...svg.querySelectorAll("polyline")].map((curve) =>
        [curve.classList[0], [...curve.points].map(({ x, y }) => [x, y])]);
    const size = [svg.clientWidth, svg.clientHeight];
    return { km: ticks("km", "x1"), volts: ticks("volts", "y1"), curves, size };
}))"""  # as text, which crosses from the browser far sooner than so many numbers


@pytest.fixture(scope="module")
def expected():
    """The library's curves, `(place, microsecond)`, for the case that the page's prose states."""
    phase = lines.Conductor.tube(0.0153, 0.0051, 3.8e-8)
    wires = [lines.Wire(lines.Conductor.solid(0.008, 8e-8), x, 46, "ground") for x in (-5, 5)]
    for circuit, side, order in (1, -1, "abc"), (2, 1, "cba"):
        for name, x, height in zip(order, (7.0, 9.5, 7.5), (38, 28, 18), strict=True):
            wires += [lines.Wire(phase, side * x + d, height, name, circuit) for d in (-0.2, 0.2)]
    tower = lines.OverheadLine(wires, earth_resistivity=100)
    waves = lines.transient(
        tower, 100e3, lambda t: np.tile([1, 1, 1, 0, 0, 0], (len(t), 1)), 650e-6, 1e-6
    )
    volts = waves.voltage(KM * 1e3)
    b1, b2 = (volts[..., tower.labels.index(name)] for name in ("b1", "b2"))
    return {"b1": b1, "b2": b2, "aerial": (b1 - b2) / 2, "earth": (b1 + b2) / 2}


def assert_draws(page, expected, micros):
    """Read each curve off its labelled axes, as a reader would."""
    names = []
    for panel in json.loads(page.evaluate(DRAWN)):
        km, volts = (np.poly1d(np.polyfit(*np.transpose(panel[k]), 1)) for k in ("km", "volts"))
        for name, points in panel["curves"]:
            names.append(name)
            assert np.all((np.array(points) > 0) & (np.array(points) < panel["size"]))
            x, y = np.transpose(points)
            assert_allclose(km(x), KM, rtol=0, atol=1e-3)
            assert_allclose(volts(y), expected[name][:, micros], rtol=0, atol=ROUNDED)
    assert names == list(expected)
    expect(page.locator("#wave-slider .clock")).to_have_text(f"{micros} µs")


def assert_the_open_end_is_written_and_spoken(page, slider, expected):
    slider.fill("350")
    reading = page.locator("#wave-slider .reading").inner_text()
    shown = [float(text) for text in re.findall(r"(\S+) V", reading.replace("−", "-"))]
    ends = [expected[name][-1, 350] for name in ("b1", "b2")]
    assert_allclose(shown, ends, rtol=0, atol=0.005 + ROUNDED)
    expect(slider).to_have_attribute("aria-valuetext", f"350 microseconds. {reading}")


def assert_curves_stand_out(page):
    def luminance(colour):  # WCAG 2, which asks 3:1 of graphics
        rgb = np.array(re.findall(r"[\d.]+", colour)[:3], float) / 255
        linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
        return linear @ [0.2126, 0.7152, 0.0722] + 0.05

    ground = luminance(page.evaluate("getComputedStyle(document.body).backgroundColor"))
    strokes = page.eval_on_selector_all(
        "#wave-slider polyline", "curves => curves.map((c) => getComputedStyle(c).stroke)"
    )
    assert len(set(strokes)) == 4
    for stroke in map(luminance, strokes):
        assert max(stroke / ground, ground / stroke) >= 3


def assert_nothing_moves_by_itself(page, slider):
    box = page.locator("#wave-slider")
    slider.press("PageUp")
    before = box.inner_html()
    assert box.evaluate("box => box.getAnimations({subtree: true}).length") == 0
    page.wait_for_timeout(500)
    assert box.inner_html() == before


@pytest.mark.parametrize(
    ("width", "scheme", "motion"), [(1400, "light", "no-preference"), (390, "dark", "reduce")]
)
def test_the_slider_draws_the_librarys_waves(visit, expected, width, scheme, motion):
    """The page is slow to load, so one visit serves every check."""
    page = visit(PAGE, width, color_scheme=scheme, reduced_motion=motion)
    slider = page.get_by_role("slider", name="Time")
    assert_draws(page, expected, 250)
    assert_curves_stand_out(page)
    assert_the_open_end_is_written_and_spoken(page, slider, expected)
    if motion == "reduce":
        assert_nothing_moves_by_itself(page, slider)

    slider.press("Home")  # the keyboard reaches every instant
    for micros in range(0, 651, 10):
        assert_draws(page, expected, micros)
        page.keyboard.press("ArrowRight")

    page.set_viewport_size({"width": 320, "height": 800})  # as when a phone is turned
    two_frames = "new Promise((f) => requestAnimationFrame(() => requestAnimationFrame(f)))"
    page.wait_for_function(two_frames)  # which, unlike `evaluate`, has a time limit
    assert_draws(page, expected, 650)
    box = page.locator("#wave-slider").bounding_box()
    assert box["x"] + box["width"] <= 320


def test_without_javascript_a_figure_stands_in(browser, base_url):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(base_url + PAGE)
        expect(page.locator("#wave-slider")).to_contain_text("The figure above")
        expect(page.get_by_alt_text("Voltage along the line at 100, 300 and 500")).to_be_visible()


def test_the_data_are_small_and_no_other_page_loads_the_slider():
    site = ROOT / "site"
    html = (site / PAGE / "index.html").read_text("utf-8")
    (data,) = re.findall(r'id="wave-data">(.*?)</script>', html)
    assert len(data.encode()) < 100_000
    users = [p for p in site.rglob("*.html") if "assets/wave-slider/" in p.read_text("utf-8")]
    assert users == [site / PAGE / "index.html"]
