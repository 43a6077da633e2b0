import sys

from fuzzydash.cli import main

sys.exit(main())
