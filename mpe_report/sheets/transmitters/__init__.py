"""From the rows of a table to transmitters: which cell counts, and whether the others agree."""
