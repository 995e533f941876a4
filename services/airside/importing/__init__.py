"""Builds days from a schedule, a roster, service standards and walking times."""
