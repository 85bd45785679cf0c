"""`aafms serve`: the studies and their descriptions, in a browser."""
