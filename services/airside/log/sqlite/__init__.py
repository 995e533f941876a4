"""The embedded log: one SQLite file in a data folder, which several processes may share."""
