"""Each view of a structure or a result, as one panel."""
