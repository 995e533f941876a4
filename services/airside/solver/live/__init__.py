"""The live policy's search: the least priced cost of the hours ahead, and a bound on it."""
