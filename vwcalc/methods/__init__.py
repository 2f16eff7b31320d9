"""The working methods. Each does its own calculation and writes its own working."""
