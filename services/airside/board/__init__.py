"""The board service: the dispatcher's Gantt chart."""
