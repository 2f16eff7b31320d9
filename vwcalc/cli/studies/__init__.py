"""The jobs of `influence`, `reciprocal`, `size` and `sweep`. Each is imported alone."""
