"""What a problem file describes: structure, loads and questions."""
