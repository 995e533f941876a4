"""The days of a station as one pool of people: who hears of an input, and who lends to whom."""
