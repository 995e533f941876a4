"""One interface to a log, with Kafka and SQLite behind it."""
