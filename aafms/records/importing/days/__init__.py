"""Stage 6 makes one daily figure for each date and place."""

__all__: list[str] = []
