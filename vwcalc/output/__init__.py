"""Documents, data files and pictures."""
