"""Follow timetables from outside: a snapshot of each day, then every change set after it, in order.

async for update in follow_http("http://127.0.0.1:8080", station="EWR"):
    print(update.timetable.key, update.timetable.version)
"""

from airside.client.over_http import follow_http
from airside.client.over_log import follow_log
from airside.client.update import Update
from airside.settings import KafkaSettings, LogSettings

__all__ = ["KafkaSettings", "LogSettings", "Update", "follow_http", "follow_log"]
