"""The compiled passes over every row of tasks that a shift could work."""
