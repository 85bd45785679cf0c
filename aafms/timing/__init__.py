"""Migratory time densities and their statistics, after Mundy (1979)."""
