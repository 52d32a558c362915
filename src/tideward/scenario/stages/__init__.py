"""The steps from a scenario's sections to the arrays that the planners take."""
