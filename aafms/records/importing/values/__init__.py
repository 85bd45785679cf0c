"""Stage 5 reads the cells as dates, names and figures."""

__all__: list[str] = []
