"""The jobs of `exercise` and `mark`."""
