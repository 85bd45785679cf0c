"""The tables of `aafms timing`."""

__all__: list[str] = []
