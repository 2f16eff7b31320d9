"""From the bytes of a problem file to the model."""
