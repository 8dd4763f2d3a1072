"""What one heading or one cell means."""
