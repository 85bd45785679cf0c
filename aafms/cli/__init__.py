"""The command line. It imports the scientific libraries only once a command runs."""

__all__: list[str] = []
