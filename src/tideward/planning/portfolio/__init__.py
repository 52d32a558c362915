"""Plans for many assets under shared budgets, with a proof of how near the best they are."""
