"""Physics and rules: pure functions and limit tables. Nothing here knows files, rounding for print, or wording."""
