"""The `kalman` rule: an ensemble Kalman filter whose members are whole seasons.

Before the season it draws thousands of seasons that could be this one (`curves`, `members`). Each
evening it takes a few sums of what has been reported, and the same sums in every member (`sums`).
One Kalman update then moves every member towards the real season (`update`), and the moved members
answer every question (`posterior`). docs/method/filter.md gives the equations.
"""

__all__: list[str] = []
