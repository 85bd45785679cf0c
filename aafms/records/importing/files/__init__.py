"""Stage 1 opens a file of any kind as sheets of text."""

__all__: list[str] = []
