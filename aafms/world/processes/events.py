"""The log of everything that happens in a season."""

from typing import NamedTuple

import simpy


class Event(NamedTuple):
    """One thing that happened."""

    hour: float
    """From the start of the season."""
    process: str
    """`weather`, `boat`, `tide`, `fleet`, `processors`, `tower` or `office`."""
    event: str
    place: str = ""
    """A station or a district."""
    fish: float | None = None


class EventLog:
    """Keeps events in the order in which they happen.

    A stress test keeps no log, so the processes take None for one, and ask `if log` first.
    """

    def __init__(self) -> None:
        self.events: list[Event] = []

    def note(
        self,
        env: simpy.Environment,
        process: str,
        event: str,
        place: str = "",
        fish: float | None = None,
    ) -> None:
        """Note something that is happening now."""
        whole = None if fish is None else round(fish)
        self.events.append(Event(env.now, process, event, place, whole))
