"""Writing Word documents, and refreshing the marked blocks of an existing one."""
