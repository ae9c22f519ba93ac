"""Waves in time, by numerical inversion of the Laplace transform."""
