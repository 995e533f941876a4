"""The insertion service: an event in, a change set out."""
