"""Table shapes, each reduced to rows of one case: matrices, a row per chain, antenna tables."""
