"""The `kalman` rule: a bank of linear filters, one per hypothesis of timing and lag."""

__all__: list[str] = []
