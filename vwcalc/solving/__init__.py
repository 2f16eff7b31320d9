"""From a document to its answers: the choice of number system and method, the checks, and the warnings."""
