"""The two number systems, floats and exact ratios, behind one interface; and functions of x over either."""
