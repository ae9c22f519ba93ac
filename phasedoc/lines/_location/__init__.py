"""Where on a line a fault is."""
