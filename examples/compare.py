#!/usr/bin/env python3
"""Compares Knuth's programs over files and seeds, and writes a CSV on standard output.

    examples/compare.py --programs dlx3 ssmcc-wtd --seeds 1 2 3 -- examples/*.dlx > runs.csv

DANCE names the binary. A program that does not take a file gets the status `refused`.
"""

import argparse
import csv
import itertools
import json
import os
import subprocess
import sys

COLUMNS = "file program seed status solutions nodes input_mems mems updates seconds".split()


def run(file: str, program: str, seed: int | None, max_mems: int) -> dict[str, object]:
    command = [os.environ.get("DANCE", "dance"), program, "--json", "v0", "d0", f"T{max_mems}"]
    command += [] if seed is None else [f"s{seed}"]
    ran = subprocess.run([*command, os.path.join(".", file)], stdout=subprocess.PIPE)
    figures = json.loads(ran.stdout.splitlines()[-1]) if ran.returncode == 0 else {}
    # A spreadsheet would take a name that starts like a formula for one.
    name = os.path.join(".", file) if file[:1] in "=+-@\t\r" else file
    return {"file": name, "program": program, "seed": seed, "status": "refused", **figures}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="+")
    parser.add_argument("--programs", nargs="+", default=["dlx3", "ssmcc", "ssmcc-wtd", "ssmcc-frb"])
    parser.add_argument("--seeds", nargs="+", type=int, default=[None], help="default: no s flag")
    parser.add_argument("--max-mems", type=int, default=10**10, help="the T flag of each run")
    arguments = parser.parse_args()

    table = csv.DictWriter(sys.stdout, COLUMNS, extrasaction="ignore", lineterminator="\n")
    table.writeheader()
    for case in itertools.product(arguments.files, arguments.programs, arguments.seeds):
        table.writerow(run(*case, arguments.max_mems))
        sys.stdout.flush()


if __name__ == "__main__":
    main()
