"""The Word file format at its lowest level, for the stages that read it and those that write it."""
