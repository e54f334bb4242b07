import sys

from runners._cli import main

if __name__ == "__main__":
    sys.exit(main())
