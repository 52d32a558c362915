"""Deterioration learned from inspections that err."""
