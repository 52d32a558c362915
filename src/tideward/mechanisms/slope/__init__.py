"""Circular slips through a dike and the ground under it."""
