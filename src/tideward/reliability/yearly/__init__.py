"""From mechanisms and a hazard to fragility curves and yearly failure probabilities, for many assets at once."""
