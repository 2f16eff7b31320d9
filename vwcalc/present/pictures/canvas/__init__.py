"""Lines, shapes and labels in points, and how they are written. Nothing here knows of structures."""
