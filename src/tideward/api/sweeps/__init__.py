"""Many runs of one scenario, each a possible future."""
