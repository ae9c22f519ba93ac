"""Pickles one object of each kind with whichever phasedoc is on the path: `stored.py FILE`.

Beside each pickle goes what every public member of the object gave. This file must run on every
release, so it asks what the library has before it uses it.
"""

import pickle
import sys
import tempfile
from pathlib import Path

import numpy as np
from comtrade_files import NAMES, waves, write

import phasedoc
from phasedoc import diagonalize, display, interop, lines, networks, signals, transforms

Z = np.array([[5 + 9j, 2 + 3j, 1 + 2j], [2 + 3j, 5 + 9j, 2 + 4j], [1 + 2j, 2 + 4j, 6 + 9j]])
E = 6000 * np.exp(-2j * np.pi / 3 * np.arange(3))


def objects():
    """Return objects by name. Those with rows have three."""
    sheet, rod = lines.Conductor(0.01, 1e-4), lines.Conductor.solid(0.012, 1.7e-8)
    pipe = lines.Conductor.tube(0.032, 0.03, 2.1e-7)
    hung = zip([sheet, rod, pipe, pipe, sheet], [*"abcc", "ground"], strict=True)
    wires = [lines.Wire(metal, x, 10 + x, phase) for x, (metal, phase) in enumerate(hung)]
    tower = lines.OverheadLine(wires, 30)
    line, bare = tower.propagation(50), lines.Propagation(1e-4 * Z, 3e-9j * np.eye(3))
    source = networks.Equivalent(Z, emf=E)
    load = networks.Equivalent.from_sequence(np.inf, 100)
    end = lines.Termination([1j, 2j, np.inf], emf=E)
    made = {
        "frame": phasedoc.Frame(Z, Z.T + 1, "xyz"),
        "clarke": transforms.clarke(),
        "fortescue": transforms.fortescue(),
        "park": transforms.park([0.1, 0.2]),
        "forward_backward": transforms.forward_backward([0.1, 0.2]),
        "between": phasedoc.between(transforms.park([0.1, 0.2]), transforms.concordia()),
        "congruent": diagonalize.congruent(Z),
        "similarity": diagonalize.similarity(Z),
        "congruent_step": list(diagonalize.congruent_steps(Z))[1],
        "invariance": transforms.fortescue().power_invariance(),
        "typeset": display.matrix(Z, "Z", "Ω"),
        "source": source,
        "load": load,
        "admittance": networks.Equivalent(admittance=Z),
        "bus": networks.shunt_fault([source, load], "bc"),
        "break": networks.open_conductors(source, load, "a"),
        "connection": networks.current_connection("a", frame=transforms.fortescue()),
        "sheet": sheet,
        "rod": rod,
        "pipe": pipe,
        "wire": wires[0],
        "tower": tower,
        "sequences": tower.sequence_values(50),
        "propagation": line,
        "bare": bare,
        "modes": tower.propagation([50, 500]).modes,
        "pi": line.exact_pi(1e5),
        "termination": end,
        "profile": line.profile(1e5, end, "open"),
    }
    if not hasattr(lines, "Cable"):
        return made

    grid = networks.Equivalent.from_short_circuit(132e3, 2500e6, 15, labels="ryb")
    transformer = networks.transformer("Dyn11", 132e3, 33e3, 60e6, 0.12j, secondary_earthing=5)
    strands = lines.Strands(lines.Conductor.solid(0.8e-3, 1.7e-8), 13, 0.031)
    insulation, jacket = lines.Insulation(0.03, 2.5, 1e-3), lines.Insulation(0.036, 2.3)
    cables = [
        lines.Cable([rod, insulation, screen, jacket], 0.3 * k, 1, "abc"[k])
        for k, screen in enumerate([pipe, pipe, strands])
    ]
    constant = lines.ConstantLine(1e-5 * Z.real, 1.5e-7 * Z.imag, 1e-11)
    with tempfile.TemporaryDirectory() as folder:
        record = interop.read_comtrade(write(Path(folder), status={"Trip": np.arange(100) > 50}))
    return made | {
        "grid": grid,
        "beyond": grid.through(transformer),
        "transformer": transformer,
        "series": networks.series(Z, "ryb"),
        "line_port": line.two_port(1e5),
        "line_fault": lines.fault_along(line, 1e5, [1e4, 5e4], source, load, "a"),
        "insulation": insulation,
        "strands": strands,
        "cable": cables[0],
        "trench": lines.CableLine(cables, bonding="cross"),
        "constant": constant,
        "transient": lines.transient(
            constant, 3e4, lambda t: np.outer(t >= 0, [1, 0, 0]), 2e-4, 2e-6, source=300
        ),
        "record": record,
        "synchrophasors": signals.synchrophasors(waves(np.arange(400) / 2000), 2000, 50),
    }


def arguments(thing, method):
    """Return what to call a released method with, or `None` if it is not to be called."""
    if isinstance(thing, phasedoc.Frame):
        vectors = {"voltage": [E], "current": [E], "power": [E, E], "reorder": [thing.labels[::-1]]}
        vectors["coupling"] = [Z * Z]  # that of Z, in its own frames, is nothing but rounding
        return vectors.get(method, [] if method in ("inverse", "power_invariance") else [Z])
    if method == "through":
        return [networks.series(Z)]
    calls = {
        "internal_impedance series_impedance shunt_admittance propagation sequence_values": [50],
        "velocity": [50],
        "chain nodal_admittance exact_pi two_port voltage current incident reflected": [2e4],
        "reflection": ["short"],
        "profile": [1e5, lines.Termination(1, emf=E), "open"],
        "with_grounded_neutrals": [],
        "samples phasors": [NAMES],
        "status": ["Trip"],
    }
    return next((given for names, given in calls.items() if method in names.split()), None)


def is_ours(thing):
    return type(thing).__module__.startswith("phasedoc")


def results(thing, depth=2):
    """Return what the public members give, and theirs in turn, as `{path: plain value}`."""
    if isinstance(thing, list | tuple) and not is_ours(thing):
        parts = {f"[{k}]": part for k, part in enumerate(thing)}
    elif not is_ours(thing):
        return {"": thing}
    else:
        parts, depth = {" prints": bool(repr(thing))}, depth - 1
        for name in (name for name in dir(thing) if name[0] != "_" and depth >= 0):
            try:
                member = getattr(thing, name)
                if not callable(member):
                    parts[f".{name}"] = member
                elif (given := arguments(thing, name)) is not None:
                    parts[f".{name}()"] = member(*given)
            except ValueError:
                parts[f".{name}"] = "refused"
        parts |= uses(thing) if depth >= 0 else {}
    return {
        key + rest: x for key, part in parts.items() for rest, x in results(part, depth).items()
    }


def uses(thing):
    """Return what other functions make of a thing that has few members of its own."""
    source = networks.Equivalent(Z, emf=13 * E)
    if isinstance(thing, networks.Equivalent):
        return {" faulted": networks.shunt_fault([thing, source], [0]).current}
    if isinstance(thing, getattr(networks, "TwoPort", ())):
        source = networks.Equivalent(Z, emf=13 * E, labels=thing.labels)
        return {" faulted": networks.shunt_fault(source.through(thing), [0]).current}
    if isinstance(thing, lines.Termination):
        return {" reflected": lines.Propagation(Z, np.eye(3)).reflection(thing)}
    if isinstance(thing, lines.Wire) and thing.phase != "ground":
        return {" hung": lines.OverheadLine([thing]).series_impedance(50)}
    if isinstance(thing, getattr(lines, "Cable", ())):
        return {" buried": lines.CableLine([thing]).series_impedance(50)}
    return {" unpacked": tuple(thing)} if isinstance(thing, tuple) else {}


if __name__ == "__main__":
    made = objects()
    fresh = {name: pickle.dumps(thing) for name, thing in made.items()}
    gave = {name: results(thing) for name, thing in made.items()}
    stored = {name: (fresh[name], pickle.dumps(thing), gave[name]) for name, thing in made.items()}
    Path(sys.argv[1]).write_bytes(pickle.dumps((phasedoc.__file__, stored)))
