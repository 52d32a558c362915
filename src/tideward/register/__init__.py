"""Assets, inspections, works and runs in SQL."""
