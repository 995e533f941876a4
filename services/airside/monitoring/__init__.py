"""Metrics, logging and readiness."""
