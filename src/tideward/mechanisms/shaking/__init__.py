"""A wall and its reservoir in an earthquake, by finite elements."""
