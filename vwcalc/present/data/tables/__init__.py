"""Whole tables: a row for each case and node or member. The command and the data frames both come from here."""
