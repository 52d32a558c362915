"""Cassandra's text format for POMDPs."""
