"""One partially observed decision problem: a policy, its exact cost, and a proven bound on the best."""
