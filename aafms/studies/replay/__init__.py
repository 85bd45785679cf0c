"""Replays of past seasons, and their scores."""

__all__: list[str] = []
