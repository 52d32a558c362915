"""The work of the studies of failure, kept apart from their keys so that reading a scenario stays light."""
