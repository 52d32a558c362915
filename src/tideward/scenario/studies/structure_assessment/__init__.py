"""The studies of walls and weirs."""
