"""Import plug-ins and say what they declare. Planning runs this, and no rule does."""

import sys

from breathline.plugins.inspection import main

if __name__ == "__main__":
    main(*sys.argv[1:])
