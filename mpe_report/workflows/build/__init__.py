"""`build`: one sheet or many, rebuilding only what changed."""
