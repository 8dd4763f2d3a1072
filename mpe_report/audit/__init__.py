"""`check`: recompute the figures that a sheet or a Word report prints."""
