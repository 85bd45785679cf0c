"""Stage 2 finds the table in a sheet: its headings, and the rows beneath them."""

__all__: list[str] = []
