"""First stage: a file of any kind, as grids of text."""

__all__: list[str] = []
