"""`airside what-if`."""

from airside.cli.commands.replay import repair_command

what_if = repair_command(
    "Try each event by itself against the unchanged timetable.", in_order=False
)
