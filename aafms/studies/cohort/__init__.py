"""The tables of `aafms cohort`."""

__all__: list[str] = []
