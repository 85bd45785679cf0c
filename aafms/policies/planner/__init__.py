"""The planner: fishing periods whose risk of missing a goal is stated."""

__all__: list[str] = []
