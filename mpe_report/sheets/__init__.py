"""From a file to a grid of cells, and from the grid to one validated DataFrame of transmitters."""
