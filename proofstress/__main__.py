import sys

from proofstress.cli import main

sys.exit(main())
