"""Limit states in a single event whose loads are given, with no register and no site."""
