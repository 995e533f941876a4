"""The Python API: what the commands do, with no server. Import its names from `airside`."""
