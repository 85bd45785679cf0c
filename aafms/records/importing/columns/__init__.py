"""Stage 3 decides what each of the table's columns holds."""

__all__: list[str] = []
