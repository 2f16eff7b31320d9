"""The record of each calculation, set out as a sheet that every output format can write."""
