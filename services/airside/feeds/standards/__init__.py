"""Service standards: the tables that turn a flight into tasks."""
