"""Turning what a result says into terminal text or a page."""

__all__: list[str] = []
