"""Plans for a recorded season, and replays of it under a policy."""

__all__: list[str] = []
