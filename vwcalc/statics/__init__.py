"""Geometry, section forces, equilibrium and stability."""
