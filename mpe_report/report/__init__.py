"""From an evaluation to a format-neutral document, through a Jinja2 layout."""
