"""From files to a published day, in the browser."""
