"""What the text of one cell means. Every stage uses these modules, and they use no stage."""

__all__: list[str] = []
