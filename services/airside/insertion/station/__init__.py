"""A station's days, and the rules that make a dirty feed safe for them."""
