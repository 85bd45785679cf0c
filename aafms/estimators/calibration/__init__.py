"""Fitting priors to past seasons, and the file that holds them."""

__all__: list[str] = []
