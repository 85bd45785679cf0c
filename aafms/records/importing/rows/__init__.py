"""Last stage: the table's cells as the dated rows of a record."""

__all__: list[str] = []
