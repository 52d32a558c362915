"""Probability methods, fragility, systems and yearly failure."""
