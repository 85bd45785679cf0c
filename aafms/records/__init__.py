"""A fishery's record: reading it, adding to it, checking it and fetching public ones."""

__all__: list[str] = []
