"""The findings of the studies of condition."""
