"""The compiled search for the repair with the fewest switches."""
