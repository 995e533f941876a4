"""The embedded log: one SQLite file in a data folder, which several processes may share."""

from airside.log.sqlite.log import SqliteLog

__all__ = ["SqliteLog"]
