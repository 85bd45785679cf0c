"""The rules that estimate a run, and the calibration they learn from past seasons."""

__all__: list[str] = []
