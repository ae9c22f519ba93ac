"""The calculator in Chromium: its results against the library, and its controls."""

import itertools
import re
from urllib.parse import urlencode

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from numpy.testing import assert_allclose
from playwright.sync_api import expect

from phasedoc import transforms

PAGE = "start/playground/"
RING = 84  # the radius of a diagram's circle, in a drawing of 240 by 240
FRAMES = ("abc", "012", "0αβ")
# Five digits and hundredths of a degree are within 5e-5 and 8.8e-5 of the value.
WRITTEN = 1.1e-4
SHOWN = """() => {
    const found = {};
    for (const box of document.querySelectorAll("[data-frame], [data-readout], [data-matrix]")) {
        const [kind, name] = Object.entries(box.dataset)[0];
        const cells = [...box.querySelectorAll("input, dd, td")];
        found[`${kind} ${name}`] = cells.map((cell) => cell.value ?? cell.textContent);
    }
    return found;
}"""


def phasors(size, degrees):
    return np.array(size) * np.exp(1j * np.radians(degrees))


def numbers(texts):
    def number(text):
        text = text.split()[0].replace("<", "∠")
        if "∠" in text:
            return phasors(*map(float, text.rstrip("°").split("∠")))
        return complex(text.replace("j", "") + "j" * ("j" in text))

    return np.array([number(text) for text in texts])


def field(page, name):
    return page.get_by_role("textbox", name=name)


def fill(page, texts, frame="abc"):
    for k, text in enumerate(texts):
        page.locator(f'[data-frame="{frame}"] input').nth(k).fill(text)


def still(visit, query="", width=1400, **options):
    return visit(PAGE + query, width, reduced_motion="reduce", **options)


def assert_phases(page, v, atol=1e-12):
    shown = page.evaluate(SHOWN)
    assert_allclose(numbers(shown["frame abc"]), v, rtol=WRITTEN, atol=atol)
    expected = transforms.fortescue().voltage(v)
    assert_allclose(numbers(shown["frame 012"]), expected, rtol=WRITTEN, atol=atol)


@pytest.mark.parametrize("width", [1400, 390])
def test_random_input_agrees_with_the_library(visit, width):
    page, rng = still(visit, width=width), np.random.default_rng(width)
    settings = itertools.product(["amplitude", "power"], ["abc", "acb"])
    for (scaling, rotation), given in zip(settings, [*FRAMES, FRAMES[width % 3]], strict=True):
        frames = {"012": transforms.fortescue(3, scaling), "0αβ": transforms.clarke(scaling)}
        order = [0, 1, 2] if rotation == "abc" else [0, 2, 1]
        x, *z = (rng.normal(size=(4, 3, 2)) @ [1, 1j]) * 10.0 ** rng.integers(-6, 8)
        z, degrees = np.array(z), int(rng.integers(1, 360))
        page.get_by_label("Scaling").select_option(scaling)
        page.get_by_label("Rotation").select_option(rotation)
        page.get_by_label("Results").select_option(rng.choice(["polar", "rectangular"]).item())
        fill(page, [f"{abs(value)}∠{np.angle(value, deg=True)}" for value in x], given)
        field(page, "Impedance").fill("\n".join("\t".join(map(str, row)) for row in z))
        page.get_by_label("Angle ωt").fill(str(degrees))
        shown = {name: numbers(texts) for name, texts in page.evaluate(SHOWN).items()}

        v = x if given == "abc" else frames[given].inverse().voltage(x)[order]
        assert_allclose(shown["frame abc"], v, rtol=WRITTEN)
        for name, frame in frames.items():
            assert_allclose(shown[f"frame {name}"], frame.voltage(v[order]), rtol=WRITTEN)
            turned = z[np.ix_(order, order)]
            assert_allclose(shown[f"matrix {name}"], frame.impedance(turned).ravel(), rtol=WRITTEN)
            caption = page.locator(f'[data-matrix="{name}"] caption').inner_text()
            assert_allclose(float(caption.split()[-2]), 100 * frame.coupling(turned), rtol=5e-4)
        lines = v - np.roll(v, -1)
        assert_allclose(shown["readout lines"], [*lines, v.sum()], rtol=WRITTEN)
        v0, v1, v2 = abs(frames["012"].voltage(v[order]))
        ratios = [v2 / v1, v0 / v1, abs(abs(lines) / abs(lines).mean() - 1).max()]
        assert_allclose(shown["readout unbalance"] / 100, ratios, rtol=5e-4)  # four digits

        theta = np.radians([degrees, *range(0, 361, 4)])
        waves = np.sqrt(2) * (v * np.exp(1j * theta)[:, None]).real
        clarke = frames["0αβ"].voltage(waves[:, order])[:, 1:]
        park = transforms.park(theta, scaling).voltage(waves[:, order])[:, 1:]
        for name, expected in ("abc", waves), ("αβ", clarke), ("dq", park):
            assert_allclose(shown[f"readout {name}"], expected[0], rtol=5e-4)
        points = page.locator(".locus").get_attribute("points").split()
        scale = float(page.locator(".cycle .scale").text_content().split()[1])
        locus = np.array([point.split(",") for point in points], float) / [RING, -RING]
        assert_allclose(locus, clarke[1:] / scale, atol=1e-9)
        assert 0.7 < np.hypot(*locus.T).max() < 1.002
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_keyboard(visit):
    page = still(visit)
    field(page, "Phase a").focus()
    page.keyboard.press("Control+a")
    for text in "200<0", "200<-120", "200<120":
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    assert_phases(page, phasors(200, [0, -120, 120]))
    for key in ["Tab"] + 4 * ["ArrowDown"] + 3 * ["ArrowLeft"]:
        page.keyboard.press(key)
    assert_phases(page, phasors([200, 160, 200], [0, -105, 120]))
    page.get_by_role("button", name="Play").focus()
    for key in "Tab", "ArrowRight", "ArrowRight":
        page.keyboard.press(key)
    expect(page.locator(".clock")).to_have_text("2°")


@pytest.mark.parametrize("touch", [False, True])
def test_dragging(visit, touch):
    page = still(visit, width=390 if touch else 1400, has_touch=touch)
    fill(page, ["400 kV", "400<-120 kV", "400<120 kV"])
    box = page.locator("#calculator svg").first.bounding_box()

    def on_screen(value):
        pixels = value * RING * box["width"] / 240
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        return {"x": x + pixels.real, "y": y - pixels.imag}

    path = [on_screen(value) for value in np.linspace(1, 0.5 + 1.1j, 6)]
    if touch:
        device = page.context.new_cdp_session(page)
        for kind, points in [("Start", path[:1]), *(("Move", [p]) for p in path[1:]), ("End", [])]:
            device.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    else:
        page.mouse.move(**path[0])
        page.mouse.down()
        page.mouse.move(**path[-1], steps=5)
        page.mouse.up()
    expect(page.locator(".scale").first).to_have_text("circle: 500 kV")
    assert_phases(page, 400 * np.array([0.5 + 1.1j, *phasors(1, [-120, 120])]), atol=400 * 2e-3)


def test_the_cycle_runs_pauses_and_respects_reduced_motion(visit):
    page = visit(PAGE)
    clock = page.locator(".clock")
    expect(clock).not_to_have_text(clock.inner_text())
    page.get_by_role("button", name="Pause").click()
    stopped = clock.inner_text()
    page.wait_for_timeout(200)
    assert clock.inner_text() == stopped
    page.get_by_role("button", name="Play").click()
    page.emulate_media(reduced_motion="reduce")
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    page.goto(page.url.split("?")[0])
    page.wait_for_timeout(200)
    assert clock.inner_text() == "0°"


def test_paste_copy_and_link(visit):
    page = still(visit, permissions=["clipboard-read", "clipboard-write"])
    page.evaluate(r"navigator.clipboard.writeText('1+j2 A\r\n3 kA\r\n0,5<30 kA\r\n')")
    field(page, "Sequence 0").press("Control+v")
    expect(field(page, "Sequence 2")).to_have_value("0,5<30 kA")
    page.get_by_label("Scaling").select_option("power")
    page.get_by_label("Rotation").select_option("acb")
    page.get_by_label("Angle ωt").fill("40")
    page.get_by_role("button", name="Example matrix").click()
    shown, copied = page.evaluate(SHOWN), {}
    for name in "results", "link":
        page.evaluate("navigator.clipboard.writeText('')")
        page.get_by_role("button", name=f"Copy {name}").click()
        expect(page.locator("#calculator [role=status]")).to_have_text("Copied.")
        copied[name] = page.evaluate("navigator.clipboard.readText()")
    rows = [line.split("\t") for line in copied["results"].splitlines()]
    assert rows[:2] == [["Scaling", "power"], ["Rotation", "acb"]]
    assert ["Phase b", shown["frame abc"][1]] in rows
    assert ["Sequence 0", "0.0022361∠63.43° kA"] in rows  # √5 A at arctan 2
    assert rows[-1] == ["β", *shown["matrix 0αβ"][6:]]
    expect(page).to_have_url(copied["link"])
    page.goto(copied["link"])
    assert page.evaluate(SHOWN) == shown
    expect(page.locator("#calculator [role=alert]")).to_have_text("")


def test_a_damaged_address_gets_a_message_and_stays_text(visit):
    markup = "<img src=x>"
    query = urlencode(dict.fromkeys(["x1", "z", "scaling", "at", markup], markup))
    page = still(visit, f"?{query}&x2=%E2%8")
    alert = page.locator("#calculator [role=alert]")
    for words in f"scaling cannot be “{markup}”", "rotation is missing", "means nothing", "angle":
        expect(alert).to_contain_text(words)
    expect(field(page, "Phase a")).to_have_value(markup)
    expect(page.locator("#calculator [aria-invalid=true]")).to_have_count(4)
    expect(page.locator("#calculator img")).to_have_count(0)


def test_bad_input_leaves_no_stale_result_and_zero_gives_no_nan(visit):
    page = still(visit)
    for texts, k, words in [
        (["1", "1,234", "1"], 1, "1.234 or 1234"),
        (["1 kV", "1 kV", "1 A"], 2, "do not mix"),
        (["1 kV", "5", "1 V"], 1, "kV or V"),
    ]:
        fill(page, texts)
        expect(field(page, f"Phase {'abc'[k]}")).to_have_accessible_description(re.compile(words))
        shown = page.evaluate(SHOWN)
        del shown["frame abc"]
        assert set(itertools.chain(*shown.values())) == {"", "–"}
        expect(page.locator("#calculator .arrow:visible")).to_have_count(0)
    for texts in ["0", "0", "0"], ["1", "1", "1"], ["1", "1<120", "1<-120"]:
        fill(page, texts)
        assert page.evaluate(SHOWN)["readout unbalance"][:2] == ["undefined", "undefined"]
        assert not re.search("NaN|Infinity", page.locator("#calculator").inner_html())
    fill(page, ["2 MV", "500 kV", "0"])
    assert page.evaluate(SHOWN)["readout lines"][0] == "1.5∠0° MV"
    fill(page, ["2 mA", "5", "0"])
    expect(page.get_by_text("no unit are read in mA")).to_be_visible()
    field(page, "Impedance").fill("0\n0 0\n0 0 0")
    expect(page.get_by_text("In 012: coupling 0 %")).to_be_visible()
    field(page, "Impedance").fill("0\n0 0")
    expect(page.locator(".matrices")).to_be_hidden()


@pytest.mark.parametrize(("width", "scheme"), [(1400, "dark"), (390, "light")])
def test_it_fits_one_screen_and_axe_finds_nothing_serious(visit, width, scheme):
    page = still(visit, width=width, color_scheme=scheme)
    box = page.locator(".phasors").bounding_box()
    assert box["y"] + box["height"] <= 900
    page.get_by_role("button", name="Example matrix").click()
    field(page, "Phase a").fill("1,234")
    boxes = page.locator("#calculator table, div.arithmatex, #calculator")
    assert boxes.evaluate_all("all => all.filter((b) => b.scrollWidth > b.clientWidth)") == []
    violations = Axe().run(page, context="#calculator").response["violations"]
    assert [v for v in violations if v["impact"] in ("serious", "critical")] == []
