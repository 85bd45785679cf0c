"""Figures and pages. No arithmetic."""

__all__: list[str] = []
