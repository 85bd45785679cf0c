"""Forecasts of the season under way."""

__all__: list[str] = []
