"""The planner's compiled code. It has a folder of its own, since a change to it recompiles all."""
