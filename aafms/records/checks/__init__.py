"""What looks wrong in a record that can be read: single days in `days`, the rest in `seasons`."""

__all__: list[str] = []
