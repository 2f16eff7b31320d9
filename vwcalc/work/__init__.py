"""The terms of virtual work, and the solved states that they act between."""
