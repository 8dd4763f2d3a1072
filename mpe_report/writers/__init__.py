"""The document model, or the results as data, to the bytes of a file."""
