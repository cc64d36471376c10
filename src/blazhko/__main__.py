import sys

from blazhko.cli import main

sys.exit(main())
