"""Compares raw feed messages with the flights as we hold them, and makes events."""
