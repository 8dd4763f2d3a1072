"""Changing a Word file that exists: its generated blocks, its single figures, and what was typed by hand."""
