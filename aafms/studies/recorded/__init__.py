"""What forecasts, replays and plans share: putting a recorded season through the loop."""

__all__: list[str] = []
