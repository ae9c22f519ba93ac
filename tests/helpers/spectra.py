"""Matrices built from known eigenvalues, for the tests of similarity and matrix functions."""

import numpy as np

GAPS = [0, *10.0 ** np.arange(-16, -2)]

DEFECTIVE = [
    [[1.5 + 2j, 0.5j], [0.5j, 0.5 + 2j]],  # (Z - (1 + 2j) E)² = 0
    [[1, 1j], [1j, -1]],  # Z² = 0
    [[2, 1], [0, 2]],
    [[0, 0], [1, 0]],
    [[1, 1e-10], [0, 1]],
    [[1, 1], [1e-17, 1]],  # split by less than rounding
    [[1e-17, 1], [0, 0]],
    [[2, 1, 0], [0, 5, 1], [0, 0, 2]],  # the two copies are coupled only through the third
    np.eye(40) + np.eye(40, k=1),  # its eigenvectors overflow
]


def balanced(own, mutual):
    return np.where(np.eye(3), own, mutual)


def random_matrix(rng, n, is_complex):
    real, imaginary = rng.normal(size=(2, n, n))
    return real + 1j * imaginary if is_complex else real


def disguised(seed, matrix, is_complex, condition):
    """Return T matrix T⁻¹ for a random T with the given condition number."""
    rng, n = np.random.default_rng(seed), len(matrix)
    u, v = (np.linalg.qr(random_matrix(rng, n, is_complex)).Q for _ in range(2))
    stretch = np.geomspace(1, condition, n)
    return (u * stretch) @ v @ matrix @ v.conj().T @ (u / stretch).conj().T


def with_gap(seed, gap, is_complex, condition):
    """Return a 5×5 matrix with two pairs of eigenvalues `gap` apart."""
    values = np.array([1, 2, 1 + gap, 3, 2 - gap]) * (0.6 + 0.8j if is_complex else 1)
    return disguised(seed, np.diag(values), is_complex, condition)
