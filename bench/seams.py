"""Union-find on erasures along one long seam. The work is in seams.c, which needs 2 GB."""

import subprocess
from pathlib import Path

from common import PROGRAM

if __name__ == "__main__":
    subprocess.run([Path(PROGRAM).parent / "bench" / "bench_seams"], check=True)
