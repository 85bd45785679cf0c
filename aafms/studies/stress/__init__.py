"""Stress tests: rules and policies scored on the same synthetic seasons."""

__all__: list[str] = []
