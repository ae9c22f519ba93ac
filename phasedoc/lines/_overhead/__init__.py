"""Overhead lines, from their wires to Z and Y."""
