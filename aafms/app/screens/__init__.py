"""The app's screens. Each is a function that takes a `Visit` and returns what to show."""
