"""What the app keeps in a record's folder: the announced periods, and the log of what it issued."""
