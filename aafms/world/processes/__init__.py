"""The SimPy processes that play a season out. None of them draws a random number.

The clock counts hours from the midnight at which the season starts.
"""

__all__: list[str] = []
