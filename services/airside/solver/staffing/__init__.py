"""Chooses the cheapest shifts that cover a day's tasks."""
