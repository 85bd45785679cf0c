"""`python -m aafms`."""

from aafms.cli.app import main

if __name__ == "__main__":
    main()
