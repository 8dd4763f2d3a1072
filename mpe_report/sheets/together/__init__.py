"""What transmits together, from a list of combinations, a matrix of ticks, a column or a sentence."""
