"""Ways to find the probability that a limit state is zero or less."""
