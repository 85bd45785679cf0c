"""Fitting a scenario to a fishery's record, by the method of simulated moments.

`traits` measures real and simulated seasons by the same code. `first_guess` turns the real traits
into settings, `tuning` corrects those until the simulated traits agree, and `text` writes the file.
No rule's score has any part in the fit.
"""

__all__: list[str] = []
