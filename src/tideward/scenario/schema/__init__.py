"""The keys of a scenario file, a module for each section."""
