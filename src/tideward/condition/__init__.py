"""Grades, inspection error, deterioration and fitting."""
