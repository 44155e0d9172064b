"""`python -m georges_plugin` is the `georges` command."""

from georges_plugin.cli import main

if __name__ == "__main__":
    main()
