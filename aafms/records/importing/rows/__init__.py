"""Stage 4 keeps the rows of data that are wanted, and leaves out the others."""

__all__: list[str] = []
