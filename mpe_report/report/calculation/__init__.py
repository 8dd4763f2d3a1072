"""The calculation as sheets of live formulas, each with the value that the engine gave."""
