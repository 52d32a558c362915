"""Limit states, as pure vectorised functions."""
