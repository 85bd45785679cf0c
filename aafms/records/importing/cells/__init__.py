"""What one cell's text means. Every stage uses these."""

__all__: list[str] = []
