"""Parsers for flight feeds, and service standards."""
