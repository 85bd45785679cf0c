"""The policies that open and close districts, and the planner."""

__all__: list[str] = []
