"""Where the parts are put together: replay, forecast, stress tests, plans and scores."""

__all__: list[str] = []
