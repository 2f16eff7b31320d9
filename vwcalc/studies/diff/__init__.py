"""What moved between two versions of a problem, and why."""
