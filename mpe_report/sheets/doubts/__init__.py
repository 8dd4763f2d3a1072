"""Whatever could move the exposure and was not plainly understood, as doubts with their readings."""
