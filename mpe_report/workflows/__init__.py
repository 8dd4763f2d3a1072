"""The jobs that the commands do, each put together from the stages."""
