"""The eigenvectors of ZY, with a definite choice among those of a repeated eigenvalue.

`diagonalize.similarity` would not serve: it costs three times `eig`, and it refuses a defective
matrix, whose line still has a Γ and a chain matrix.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phasedoc import diagonalize, transforms
from phasedoc._checks import Array
from phasedoc._roots import linked

# Eigenvalues closer than this, relative to the largest, count as one. Rounding splits those of a
# transposed tower by up to 6e-15, and a pair left apart gets arbitrary vectors that jump along a
# sweep. The price of the margin is that merging a true gap leaves an error of the gap's size.
ROUNDING = 2e-13
_BARELY_ACTIVE = 1e-10  # wider, because the wrong side of the cut would reverse a wave
_EXACTLY_CYCLIC = 1e-14
_LARGEST_RESIDUAL = 1e-10


class Eigensystem(NamedTuple):
    """A flat stack of m eigensystems of order n."""

    values: Array
    """`(m, n)`; the copies of a repeated eigenvalue are exactly equal."""
    vectors: Array
    """`(m, n, n)`, unit columns."""
    inverse: Array
    """`(m, n, n)`, the inverse of `vectors`."""
    condition: Array
    """`(m,)`, the largest condition number of an eigenvalue; infinite if plainly defective."""


def decompose(zy: Array, y: Array) -> Eigensystem:
    """Diagonalise a flat stack `(m, n, n)`, each matrix on its own.

    Only the first matrix has its modes in order, the earth mode first. Tracking orders the rest.
    """
    matrix = np.asarray(zy, dtype=complex)
    mean = np.trace(zy, axis1=1, axis2=2) / zy.shape[-1]
    uniform = _is_multiple_of_identity(zy, mean)
    if uniform.any():
        # Where all waves travel alike, every vector is a mode. Those of Y keep their powers apart.
        matrix, weight = matrix.copy(), y[uniform].real + y[uniform].imag
        matrix[uniform] = weight + weight.mT

    values, vectors, inverse, condition = _closed_form(matrix) or _numerical(matrix)
    if len(zy):
        order = _earth_mode_first(values[0], vectors[0])
        values[0], vectors[0], inverse[0] = (
            values[0, order],
            vectors[0][:, order],
            inverse[0, order],
        )
    values[uniform] = mean[uniform, None]
    return Eigensystem(values, vectors, inverse, condition)


def forward_root(values: Array) -> Array:
    """Return the square roots that decay, and in the first quadrant if the line is passive.

    A lossless line has its eigenvalues on the branch cut, where rounding must not pick the side.
    """
    noise = _BARELY_ACTIVE * np.abs(values).max(axis=-1, keepdims=True)
    on_the_axis = (-noise <= values.imag) & (values.imag <= 0)
    return np.asarray(np.sqrt(np.where(on_the_axis, values.real + 0j, values)))


def lengths(vectors: Array) -> Array:
    """Return the Euclidean length of each column."""
    squares = (np.einsum("...ij,...ij->...j", part, part) for part in (vectors.real, vectors.imag))
    return np.asarray(np.sqrt(sum(squares)))


def inner(left: Array, right: Array) -> Array:
    """Return the Hermitian product of each column of `left` with the same column of `right`."""
    return np.asarray(np.vecdot(left.mT, right.mT))


def unit_phase(z: Array) -> Array:
    """Return z/|z|, and 1 for zero."""
    z = z + (z == 0)
    return np.asarray(z * (1 / np.abs(z)))


def take_columns(matrices: Array, order: Array) -> Array:
    """Reorder the columns of a flat stack, each matrix by its own row of `order`."""
    return np.asarray(matrices[np.arange(len(order))[:, None], :, order].mT)


def _is_multiple_of_identity(matrix: Array, mean: Array) -> Array:
    noise = ROUNDING * np.abs(mean)
    uniform = np.asarray(np.abs(matrix[:, 0, 0] - mean) <= noise)  # this rules out nearly all
    departure = matrix[uniform] - mean[uniform, None, None] * np.eye(matrix.shape[-1])
    uniform[uniform] = _norm(departure) <= noise[uniform]
    return uniform


def _closed_form(matrix: Array) -> Eigensystem | None:
    """Use Vágó's formulas if the whole stack is of cyclically transposed double circuits."""
    if matrix.shape[-1] != 6:
        return None
    turned = np.array([1, 2, 0, 4, 5, 3])
    for part in matrix[:1], matrix:  # the first matrix usually settles it
        if (_norm(part - part[:, turned[:, None], turned]) > _EXACTLY_CYCLIC * _norm(part)).any():
            return None
    try:
        frame = diagonalize.double_circuit(matrix)
    except ValueError:  # defective, which the general method marks and works round
        return None
    vectors, inverse = frame.voltage_basis.copy(), frame.inverse().voltage_basis.copy()
    values = np.einsum("mij,mji->mi", inverse, matrix @ vectors)
    for rows, columns in _repeated(values):
        values[rows, columns] = values[rows, columns].mean(axis=1, keepdims=True)
    return Eigensystem(values, vectors, inverse, lengths(inverse.mT).max(axis=1))


def _numerical(matrix: Array) -> Eigensystem:
    values, vectors = np.linalg.eig(matrix)
    sound = np.ones(len(matrix), dtype=bool)
    for rows, columns in _repeated(values):
        value = values[rows, columns].mean(axis=1, keepdims=True)
        basis = _nearest_sequences(vectors[rows, :, columns].mT)
        values[rows, columns], vectors[rows, :, columns] = value, basis.mT
        # A defective eigenvalue has too few vectors, so some of those just made are not its own.
        block = matrix[rows[:, 0]]
        residual = _norm(block @ basis - basis * value[:, None])
        sound[rows[residual > _LARGEST_RESIDUAL * _norm(block)]] = False
    inverse = np.linalg.inv(vectors)
    condition = np.where(sound, lengths(inverse.mT).max(axis=1), np.inf)
    return Eigensystem(values, vectors, inverse, condition)


def _norm(matrices: Array) -> Array:
    return np.asarray(np.abs(matrices).max(axis=(1, 2)))


def _repeated(values: Array) -> Iterator[tuple[Array, Array]]:
    """Yield, for each multiplicity above one, the stack rows `(g, 1)` and columns `(g, size)`."""
    n = values.shape[-1]
    noise = ROUNDING * np.abs(values).max(axis=1, keepdims=True)
    j, k = np.triu_indices(n, 1)
    if not (np.abs(values[:, j] - values[:, k]) <= noise).any():
        return
    members = linked(values, np.broadcast_to(noise, values.shape))
    counts = members.sum(axis=2) * (members.argmax(axis=2) == np.arange(n))  # each group once
    for size in np.unique(counts[counts > 1]):
        rows, leaders = np.nonzero(counts == size)
        yield rows[:, None], np.nonzero(members[rows, leaders])[1].reshape(-1, size)


def _nearest_sequences(vectors: Array) -> Array:
    """Return an orthonormal basis of each span `(g, n, size)`, near the symmetrical components.

    It depends on the span alone, not on the vectors that rounding happened to produce.
    """
    count, n, size = vectors.shape
    phases = 3 if n % 3 == 0 else n
    circuits, sequences = (
        transforms.fortescue(k, "power").voltage_basis for k in (n // phases, phases)
    )
    span = np.linalg.qr(vectors).Q
    rest = (span.conj().mT.reshape(-1, n) @ np.kron(circuits, sequences)).reshape(count, size, n)
    turn = np.empty((count, size, size), dtype=complex)
    for k in range(size):  # Gram-Schmidt on the first of the sequences that fit well
        fit = lengths(rest)
        pick = np.arange(count), (fit > 0.6 * fit.max(axis=1, keepdims=True)).argmax(axis=1)
        turn[:, :, k] = column = rest.mT[pick] / fit[pick][:, None]
        if k < size - 1:
            rest = rest - column[:, :, None] * (column.conj()[:, None, :] @ rest)
    return np.asarray(span @ turn)


def _earth_mode_first(values: Array, vectors: Array) -> Array:
    """Order one matrix's modes: the one most alike on all conductors, then by falling |γ|."""
    key = -np.abs(values)
    key[np.abs(vectors.sum(axis=0)).round(9).argmax()] = -np.inf
    return np.argsort(key, kind="stable")
