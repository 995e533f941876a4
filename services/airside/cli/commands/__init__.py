"""One module for each command: a function of the module's name, which imports its work when run."""
