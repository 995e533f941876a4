"""HTTP routes, tokens and health."""
