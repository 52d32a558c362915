"""Assessments that a scenario can ask for under `studies`, a module for each kind."""
