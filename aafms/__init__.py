"""In-season salmon run forecasts, stress tests and fishing-period plans."""

__version__ = "0.1.0"
