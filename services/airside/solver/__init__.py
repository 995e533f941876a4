"""The two solvers. Nothing is re-exported, so that repairing never loads OR-Tools."""
