"""A first scenario for any register, from a library of indicative classes."""
