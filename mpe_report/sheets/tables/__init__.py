"""Finding the tables in a grid, and settling what their columns are."""
