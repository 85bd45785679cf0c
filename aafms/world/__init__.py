"""The simulated fishery.

A scenario gives the settings. `draws/` turns them into all of one season's chance, and `processes/`
plays that season out on the clock, under whatever periods the manager orders.
"""

__all__: list[str] = []
