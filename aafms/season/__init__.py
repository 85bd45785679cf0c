"""The vocabulary that records, rules, policies and the world share, and the season loop."""

__all__: list[str] = []
