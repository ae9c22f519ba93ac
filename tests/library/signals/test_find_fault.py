"""Finding a fault. Expected: the closed-form circuit of `fault_waves`, or the waves as written."""

import numpy as np
import pytest
from fault_waves import KINDS, VOLTS, Case
from numpy.testing import assert_allclose

from phasedoc import DoubtfulInputWarning
from phasedoc.signals import find_fault

T = np.arange(800) / 2000
ANGLE = 2 * np.pi * (50 * T[:, None] - np.arange(3) / 3)
AFTER = (T > 0.113)[:, None]
LOAD = 400 * np.cos(ANGLE - 0.4)


def kind(event):
    return "".join(event.phases) + "g" * event.grounded


def check(case, nominal=50, error=0.003, seed=0):
    """Any warning is an error here, so this also shows that a sound record draws none."""
    event = find_fault(*case.waves(seed), nominal)
    assert kind(event) == case.kind
    assert abs(event.start - case.start) < max(0.2 / case.frequency, 1 / case.rate)
    assert -0.15 < (event.end - case.start) * case.frequency - case.cycles < 0.8
    turn = np.exp(2j * np.pi * (case.frequency - nominal) * event.start)
    expected = turn * np.array(case.phasors())
    sizes = np.array([[VOLTS], [abs(expected[1, 1]).max()]])
    assert abs((np.array([event.before, event.during]) - expected) / sizes).max() < error
    return event


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize("rotation", [1, -1])
@pytest.mark.parametrize("ohms", [0, 25])
def test_each_kind_cleared_in_three_cycles(name, rotation, ohms):
    check(Case(name, ohms, rotation=rotation, cycles=3, start=0.1 + 0.002 * KINDS.index(name)))


@pytest.mark.parametrize("seed", range(60))
def test_any_fault_on_any_line(seed):
    rng = np.random.default_rng(seed)
    nominal = rng.choice([50, 60])
    case = Case(
        KINDS[seed % 10],
        resistance=rng.choice([0, 2, 20]),
        position=rng.uniform(0.05, 0.95),
        start=rng.uniform(0.05, 0.12),
        cycles=rng.uniform(3, 7),
        frequency=nominal * rng.uniform(0.95, 1.05),
        rate=rng.choice([600, 1000, 1920, 10000]),
        source=tuple(rng.choice([0.3, 1, 8]) * np.array(Case.source)),
        far=Case.far if rng.random() < 0.7 else (400 + 130j,) * 2,  # a source, or a load
        angle=rng.uniform(-15, 25),
        rotation=rng.choice([1, -1]),
        noise=0.003,
    )
    check(case, nominal, 0.015, seed)


@pytest.mark.parametrize("rate", [200, 400, 100e3])
def test_low_and_high_rates(rate):
    check(Case("bcg", rate=rate, start=0.1049), error=0.01)


@pytest.mark.parametrize("frequency", [45.5, 54.5])
def test_far_from_the_nominal_frequency(frequency):
    check(Case("ac", frequency=frequency))


def test_the_other_system_frequency():
    with pytest.warns(DoubtfulInputWarning, match="near 60 Hz, not 50"):
        assert kind(find_fault(*Case("abc", frequency=60).waves(), 50)) == "abc"


def test_one_phase_through_100_ohms_that_is_never_cleared():
    event = find_fault(*Case("bg", 100, cycles=99, angle=-15).waves(), 50)
    assert (kind(event), event.end) == ("bg", None)
    assert "from b to earth at 0.100 s, not cleared" in str(event)


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize("passes", ["noise", "zero sequence"])
def test_an_end_with_no_source(name, passes):
    t, v, i = Case(name, noise=1e-3).waves()
    noise = np.random.default_rng(1).normal(size=i.shape)
    event = find_fault(t, v, noise + (passes != "noise") * i.mean(axis=1, keepdims=True), 50)
    assert kind(event) == name
    assert (event.start, event.end) == pytest.approx((0.1, 0.206), abs=0.007)


@pytest.mark.parametrize(("fall", "expected"), [(0.08, None), (0.12, "bc")])
def test_a_fall_of_a_tenth_between_two_phases(fall, expected):
    """Neither falls by a tenth to earth, and the currents show nothing."""
    voltage = 1e5 * np.cos(ANGLE)
    voltage -= AFTER * fall / 2 * (voltage - voltage[:, [0, 2, 1]])
    event = find_fault(T, voltage, LOAD, 50)
    assert (event and kind(event)) == expected


def test_an_isolated_neutral():
    voltage = 9e3 * (np.cos(ANGLE) - AFTER * np.cos(ANGLE[:, 2:]))
    assert kind(find_fault(T, voltage, LOAD, 50)) == "cg"


def test_closing_on_to_a_fault():
    t, v, i = Case("ab", angle=0, noise=1e-3).waves()
    dead = np.random.default_rng(1).normal(size=i.shape)
    event = find_fault(t, *(np.where(t[:, None] > 0.1, x, dead) for x in (v, i)), 50)
    assert (kind(event), event.start) == ("ab", pytest.approx(0.1, abs=0.002))


def test_a_small_step_just_before_the_fault_is_not_its_start():
    t, v, i = Case("ag", cycles=8).waves()
    step = (t > 0.078)[:, None]
    event = find_fault(t, v * (1 - 0.03 * step), i * (1 + 0.3 * step), 50)
    assert (kind(event), event.start) == ("ag", pytest.approx(0.1, abs=0.002))


def test_the_end_is_that_of_the_faulted_phase():
    """The far end opens a cycle later, and until then the healthy phases carry more."""
    added = ((T > 0.1) & (T < 0.18))[:, None] * np.array([0, 500, 500]) * np.sin(ANGLE[:, :1])
    on = ((T > 0.1) & (T < 0.16))[:, None] * np.array([1, 0, 0])
    current = LOAD * np.where(T[:, None] < 0.16, 1, [0, 1, 1]) + 4000 * on * np.sin(ANGLE) + added
    event = find_fault(T, 1e5 * (1 - on / 2) * np.cos(ANGLE), current, 50)
    assert event.end == pytest.approx(0.16, abs=0.001)


def test_uneven_steps_a_gap_and_a_late_clock():
    case = Case("cg", rate=8000, start=0.2)
    t, v, i = case.waves()
    kept = (np.random.default_rng(0).random(len(t)) < 0.5) & ((t < 0.05) | (t > 0.1))
    event = find_fault(t[kept] + 3600, v[kept], i[kept], 50)
    assert (kind(event), event.start) == ("cg", pytest.approx(3600.2, abs=0.001))
    assert_allclose(event.during[1], case.phasors()[1][1], atol=10)


def test_a_fault_after_a_load_step_in_a_long_record():
    case = Case("acg", start=9.0, duration=9.3)
    t, v, i = case.waves()
    event = find_fault(t, v, i * np.where(t < 2, 0.5, 1)[:, None], 50)
    assert (kind(event), event.start) == ("acg", pytest.approx(9, abs=0.001))
    assert_allclose(event.before[1], case.phasors()[0][1], atol=1)


INRUSH = 3000 * (np.cos(ANGLE - np.pi / 2) - 0.3).clip(0) * [1, -0.6, 0.3]
FADE = np.exp(-15 * AFTER * (T[:, None] - 0.113)) * (1 - 0.2 * AFTER)
NO_FAULT = {
    "steady": (1, LOAD + 60 * np.cos(5 * ANGLE)),
    "no load": (1, 0 * LOAD),
    "load trebles": (1 - 0.04 * AFTER, LOAD * (1 + 2 * AFTER)),
    "load falls": (1 + 0.02 * AFTER, LOAD * (1 - 0.7 * AFTER)),
    "load reverses": (1, LOAD * (1 - 2 * AFTER)),
    "load on one phase": (1 - AFTER * [0.01, 0, 0], LOAD * (1 + AFTER * [0.4, 0, 0])),
    "load from none": (1 - 0.03 * AFTER, LOAD * AFTER),
    "switched off": (1 - AFTER, LOAD * ~AFTER),
    "switched on": (AFTER, -40 * np.sin(ANGLE) * AFTER),
    "one pole opens": (1 - AFTER * [0, 0.9, 0], LOAD * (1 - AFTER * [0, 1, 0])),
    "inrush": (1 - 0.03 * AFTER, INRUSH * AFTER),
    "a spike": (1, LOAD + 5000 * (T == 0.2)[:, None]),
    "supply fades": (FADE, LOAD * FADE),
    "dead": (0, 0 * LOAD),
}


@pytest.mark.parametrize(("level", "current"), NO_FAULT.values(), ids=NO_FAULT)
@pytest.mark.parametrize("noise", [0, 1])
def test_what_is_no_fault(level, current, noise):
    hiss = noise * np.random.default_rng(4).normal(size=(2, *ANGLE.shape))
    assert find_fault(T, 1e5 * level * np.cos(ANGLE) + 300 * hiss[0], current + hiss[1], 50) is None


@pytest.mark.parametrize("keywords", [{"cycles": 0.7}, {"duration": 0.125}, {"duration": 0.115}])
def test_too_short(keywords):
    with pytest.warns(DoubtfulInputWarning, match="too short"):
        assert kind(find_fault(*Case("bg", **keywords).waves(), 50)) == "bg"


def evolving(first, second, cycles, at):
    """The event in a record of one kind of fault until `at` seconds, and of another after."""
    (t, *early), (_, *late) = (Case(name, cycles=cycles).waves() for name in (first, second))
    with pytest.warns(DoubtfulInputWarning, match="changes its kind"):
        return find_fault(t, *np.where(t[:, None] > at, late, early), 50)


@pytest.mark.parametrize(("first", "second"), [("ag", "abg"), ("bc", "abc"), ("bc", "bcg")])
def test_a_fault_that_changes_its_kind(first, second):
    event = evolving(first, second, cycles=8, at=0.17)
    assert kind(event) == first
    assert_allclose(event.during[1], Case(first).phasors()[1][1], atol=30)


@pytest.mark.parametrize(("first", "second"), [("ag", "abg"), ("bc", "bcg"), ("cg", "abc")])
def test_a_fault_that_changes_its_kind_after_one_cycle(first, second):
    event = evolving(first, second, cycles=6, at=0.122)
    assert kind(event) == second


@pytest.mark.parametrize(("earth", "gain", "expected"), [(0.03, 1, "bcg"), (0, 1.03, "bc")])
def test_a_faint_earth_current_is_told_from_an_error_of_ratio(earth, gain, expected):
    added = AFTER * np.array([0, 1 + earth, -1])
    voltage = 1e5 * (np.cos(ANGLE) - 0.3 * added * np.sin(ANGLE[:, :1]))
    current = LOAD - 6000 * added * np.cos(ANGLE[:, :1])
    assert kind(find_fault(T, voltage * [1, gain, 1], current * [1, gain, 1], 50)) == expected


def test_a_fault_whose_current_never_settles():
    t, v, i = Case("ag", cycles=8).waves()
    with pytest.warns(DoubtfulInputWarning, match="not steady"):
        find_fault(t, v, i * (1 + 10 * (t[:, None] - 0.1).clip(0)), 50)


def test_clipped_currents():
    t, v, i = Case("bg").waves()
    with pytest.warns(DoubtfulInputWarning, match=r"clipped \(current b\)"):
        assert kind(find_fault(t, v, i.clip(-3000, 3000), 50)) == "bg"


def test_a_voltage_that_harmonics_flatten_is_not_clipped():
    on = AFTER * np.array([1, 0, 0])
    voltage = 1e5 * (1 - on / 2) * (np.cos(ANGLE) - 0.04 * np.cos(5 * ANGLE))
    assert kind(find_fault(T, voltage, LOAD + 4000 * on * np.sin(ANGLE), 50)) == "ag"


@pytest.mark.parametrize("name", ["ag", "bc", "acg", "abc"])
def test_a_saturated_current_transformer(name):
    """An ideal core on a resistive burden gives nothing while its flux is at the knee."""
    t, v, i = Case(name).waves()
    flux, knees = np.zeros((len(t) + 1, 3)), np.array([3500, 3500, 5000])
    for k, current in enumerate(i):
        flux[k + 1] = (flux[k] + current * np.pi / 20).clip(-knees, knees)
    with pytest.warns(DoubtfulInputWarning, match="saturated"):
        assert kind(find_fault(t, v, np.diff(flux, axis=0) * 20 / np.pi, 50)) == name


@pytest.mark.parametrize(("name", "said"), [("ag", "already unbalanced"), ("abc", "too early")])
def test_a_record_that_begins_in_the_fault(name, said):
    with pytest.warns(DoubtfulInputWarning, match=said):
        assert find_fault(*(x[240:] for x in Case(name).waves()), 50) is None


def test_a_fault_with_no_clear_start():
    fading = 1 - (4 * T[:, None] - 0.4).clip(0, 0.5) * [0, 0, 1]
    with pytest.warns(DoubtfulInputWarning, match="no clear start"):
        assert find_fault(T, 1e5 * fading * np.cos(ANGLE), LOAD, 50) is None


def test_channels_that_do_not_match():
    t, v, i = Case("bc").waves()
    with pytest.warns(DoubtfulInputWarning, match="not be to earth"):
        find_fault(t, v - np.roll(v, -1, axis=1), i, 50)
    with pytest.warns(DoubtfulInputWarning, match="but the currents show"):
        assert find_fault(t, v, i * [1, -1, 1], 50).phases == ("b", "c")


def test_a_fault_beyond_a_delta_star_transformer():
    t, *waves = Case("bc", cycles=99).waves()
    with pytest.warns(DoubtfulInputWarning, match="no zero sequence"):
        find_fault(t, *(x - np.roll(x, -1, axis=1) for x in waves), 50)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((T[::-1], LOAD, LOAD, 50), "time must rise"),
        ((T[:, None], LOAD, LOAD, 50), "time must have shape"),
        ((1e3 * T, LOAD, LOAD, 50), "time must be in seconds"),
        ((T[:40], LOAD[:40], LOAD[:40], 50), "1.5 cycles"),
        ((T, LOAD.T, LOAD, 50), "voltage must have shape"),
        ((T, LOAD, LOAD[:, :2], 50), "current must have shape"),
        ((T, LOAD, LOAD * np.nan, 50), "^current"),
        ((T, LOAD + 1j, LOAD, 50), "^voltage"),
        ((T, LOAD, LOAD, 0), "^frequency"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        find_fault(*arguments)
