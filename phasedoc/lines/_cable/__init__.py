"""Buried single-core cables, from their layers to Z and Y."""
