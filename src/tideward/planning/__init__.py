"""Policies, their evaluator, and the planners that choose them."""
