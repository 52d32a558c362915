"""Steady seepage under a structure, by finite elements."""
