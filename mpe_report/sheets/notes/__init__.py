"""What a file says outside the columns that are read: titles, notes, remarks, comments and other tables."""
