"""Faults by textbook nodal analysis in 200 digits, which shares no method with the library.

At that precision a short circuit can be 1e-60 Ω, and an ungrounded bus can leak 1e-60 S a phase.
"""

import mpmath
import numpy as np

from phasedoc.networks import Equivalent

mp = mpmath.mp.clone()
mp.dps = 200
TINY = mp.mpf("1e-60")
BALANCED = np.exp(-2j * np.pi * np.arange(3) / 3)


def exact(array):
    return mp.matrix(np.asarray(array, complex).tolist())


def rounded(matrix):
    return np.array(matrix.tolist(), complex).squeeze()


def by_impedance(z, emf):
    """Return the library's equivalent, and the oracle's admittance and emf."""
    return Equivalent(z, emf=emf), (exact(z) + TINY * mp.eye(len(z))) ** -1, exact(emf)


def by_admittance(y, emf):
    return Equivalent(admittance=y, emf=emf), exact(y), exact(emf)


def by_sequence(z012, emf):
    t = mp.matrix([[mp.expjpi(mp.mpf(-2 * p * k) / 3) for k in range(3)] for p in range(3)])
    y012 = mp.diag([0 if np.isinf(z) else 1 / (mp.mpc(complex(z)) + TINY) for z in z012])
    return Equivalent.from_sequence(*z012, emf=emf), t * y012 * t**-1, exact(emf)


def by_loops(y_loops, groups, emf):
    """Ungrounded groups of phases. The library's Y is singular only to rounding."""
    n = len(emf)
    projector = mp.eye(n)
    for group in groups:
        for j in group:
            for k in group:
                projector[j, k] -= mp.mpf(1) / len(group)
    near = rounded(projector)
    given = Equivalent(admittance=near @ y_loops @ near, emf=emf)
    return given, projector * exact(y_loops) * projector, exact(emf)


def _solve(parts):
    """Return node voltages for (admittance, emf, incidence) parts."""
    y = sum((k.T * y * k for y, _, k in parts[1:]), parts[0][2].T * parts[0][0] * parts[0][2])
    return mp.lu_solve(y, sum((k.T * y * e for y, e, k in parts), mp.zeros(y.rows, 1)))


def shunt(networks, rows, grounded, z_f, z_g):
    """Return the voltage, the fault current and the contributions."""
    n = networks[0][1].rows
    bus, star = np.split(np.eye(n + 1), [n])
    legs = [
        (mp.eye(1) / (mp.mpc(complex(z)) + TINY), mp.zeros(1), exact(bus[[row]] - star))
        for row, z in zip(rows, np.broadcast_to(z_f, len(rows)), strict=True)
    ]
    earth = (mp.eye(1) * int(grounded) / (mp.mpc(complex(z_g)) + TINY), mp.zeros(1), exact(star))
    leak = (TINY * mp.eye(n), mp.zeros(n, 1), exact(bus))
    v = exact(bus) * _solve([*((y, e, exact(bus)) for _, y, e in networks), *legs, earth, leak])
    shares = [y * (e - v) for _, y, e in networks]
    return rounded(v), rounded(sum(shares[1:], shares[0])), np.array([*map(rounded, shares)])


def series(sending, receiving, rows):
    """Return the current, and the voltages on the two sides."""
    n = sending[1].rows
    near, far = np.split(np.eye(2 * n), 2)
    links = exact(np.diag([k not in rows for k in range(n)])) / TINY
    u = _solve(
        [
            (*sending[1:], exact(near)),
            (*receiving[1:], exact(far)),
            (links, mp.zeros(n, 1), exact(near - far)),
            (TINY * mp.eye(2 * n), mp.zeros(2 * n, 1), mp.eye(2 * n)),
        ]
    )
    return rounded(sending[1] * (sending[2] - u[:n, 0])), rounded(u[:n, 0]), rounded(u[n:, 0])


def lossy(rng, n):
    """Return a passive, unbalanced, non-reciprocal matrix of order 1."""
    r, x, skew = rng.normal(size=(3, n, n))
    return (r @ r.T + 1j * x @ x.T + (skew - skew.T) / 3) / n + (0.3 + 0.5j) * np.eye(n)


KINDS = ["impedance", "admittance", "ungrounded", "sequence", "ungrounded sequence"]


def network(rng, kind, n=3, scale=1.0):
    """Return a random source or load whose impedances are of order `scale` ohms."""
    emf = 1e4 * (rng.normal(size=n) + 1j * rng.normal(size=n)) * (rng.random() < 0.8)
    z0, z1, z2 = scale * lossy(rng, 3).diagonal()
    match kind:
        case "impedance":
            return by_impedance(scale * lossy(rng, n), emf)
        case "admittance":
            return by_admittance(lossy(rng, n).conj() / scale, emf)
        case "ideal":
            return by_impedance(np.zeros((n, n)), emf)
        case "ungrounded":
            return by_loops(lossy(rng, n).conj() / scale, [range(n)], emf)
        case "ungrounded circuits":
            return by_loops(lossy(rng, 6).conj() / scale, [range(3), range(3, 6)], emf)
        case "one ungrounded circuit":
            return by_loops(lossy(rng, 6).conj() / scale, [range(3, 6)], emf)
        case "sequence":
            return by_sequence([z0, z1, z2], emf)
        case "ungrounded sequence":
            return by_sequence([np.inf, z1, z2], emf)
        case "ideal ungrounded":
            return by_sequence([np.inf, 0, 0], emf)
    raise ValueError(kind)
