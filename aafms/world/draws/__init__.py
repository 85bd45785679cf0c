"""A season's chance, all of which is drawn before any rule or policy acts."""

__all__: list[str] = []
