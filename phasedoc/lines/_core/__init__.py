"""What overhead lines and cables share: conductors, rows, reduction, sweeps and sequence values.

Inside this package a frequency `f` may be complex, s / 2πj, for the Laplace transform.
"""
