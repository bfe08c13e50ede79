#!/usr/bin/env python3
"""The `qseam` command that pip installs. It hands over to the program inside the package.

The package is found but not imported, since numpy takes longer to load than many commands to run.
"""

import os
import signal
import sys
from importlib.util import find_spec

package = find_spec("qseam")
for folder in (package and package.submodule_search_locations) or []:
    if os.path.exists(program := os.path.join(folder, "bin", "qseam")):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and exec keeps that
        os.execv(program, sys.argv)
sys.exit("qseam: error: the package qseam has no compiled program; install it again with pip")
