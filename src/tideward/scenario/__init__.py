"""The scenario file, and running it."""
