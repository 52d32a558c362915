"""Gauge and buoy records, storm tables and sea-level projections."""
