"""Wire formats, and conversion to and from the domain."""
