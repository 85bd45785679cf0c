"""What each result says: one description of it, for the terminal, a page and the app.

A module here turns one command's result into a `description.Page`, and `render` shows it.
"""

__all__: list[str] = []
