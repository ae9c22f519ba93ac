"""Transposition, modes and waves on a line with known Z and Y."""
