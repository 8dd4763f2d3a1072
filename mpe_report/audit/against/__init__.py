"""Holding a report against a sheet: which printed figures the sheet has outdated, and what they should be."""
