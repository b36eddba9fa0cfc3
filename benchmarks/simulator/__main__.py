"""Write a simulated civil register and its truth into a folder."""

import argparse
from pathlib import Path

from benchmarks.simulator import simulate

parser = argparse.ArgumentParser(prog="python -m benchmarks.simulator", description=__doc__)
parser.add_argument("folder", type=Path)
parser.add_argument("--mentions", type=int, required=True, help="about how many rows to write")
parser.add_argument("--seed", type=int, default=0)
arguments = parser.parse_args()
try:
    written = simulate(arguments.folder, arguments.mentions, arguments.seed)
except (ValueError, OSError) as error:
    parser.error(str(error))
print(f"{written:,} mentions in {arguments.folder}")
