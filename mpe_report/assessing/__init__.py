"""A device to its evaluation: its groups, its results under each rule set, and the weight of what is in doubt."""
