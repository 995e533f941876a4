"""Peaks, assignment, breaks and equity."""
