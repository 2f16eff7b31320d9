"""Questions that take many solves or a whole line of answers: influence lines, sizing, sweeps."""
