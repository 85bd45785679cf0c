"""Public records, and downloading them."""

__all__: list[str] = []
