"""Reads who works when, and what they may do."""
