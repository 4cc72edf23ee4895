import sys

from pcycle_lab.cli import main

if __name__ == "__main__":
    sys.exit(main())
