"""The rules that `kalman` is measured against."""

__all__: list[str] = []
