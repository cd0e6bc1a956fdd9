"""When the line works."""
