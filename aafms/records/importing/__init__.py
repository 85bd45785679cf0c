"""Users' spreadsheets on their way into a record. `pipeline` calls the stages in order."""

__all__: list[str] = []
