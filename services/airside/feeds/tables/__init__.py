"""Tables as people save them. Every CSV and xlsx file is read through here."""
