"""Extremes, joint loads, waves and climate."""
