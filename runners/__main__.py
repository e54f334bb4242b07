import sys

from runners._app.cli import command

if __name__ == "__main__":
    sys.exit(command())
