"""Users' files in and out: import, export and reports."""
