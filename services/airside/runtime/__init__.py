"""Settings, metrics and logging."""
