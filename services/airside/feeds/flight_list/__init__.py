"""Reads a list of flights from a spreadsheet."""
