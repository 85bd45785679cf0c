"""Second stage: the table within a grid, with its headings and its rows of data."""

__all__: list[str] = []
