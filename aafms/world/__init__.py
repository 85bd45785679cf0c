"""The simulated fishery: scenarios, runs, test boat, districts and towers."""

__all__: list[str] = []
