#!/usr/bin/env python3
"""Compares Knuth's programs over files and seeds, and writes a CSV on standard output.

    examples/compare.py --table examples/*.dlx
    examples/compare.py --programs dlx3 ssmcc-wtd --seeds 1 2 3 -- examples/*.dlx > runs.csv

DANCE names the binary. A program that does not take a file gets the status `refused`. One that
has no `s` flag runs once, without a seed.
"""

import argparse
import csv
import functools
import json
import os
import statistics
import subprocess
import sys
from typing import Any

DANCE = os.environ.get("DANCE", "dance")
COLUMNS = "file program seed status solutions nodes input_mems mems updates seconds".split()
PROGRAMS = """
    dlx1 dlx2 dlx2-sharp dlx3 dlx3-sharp dlx5 dlx6 dlx-pre ssxcc ssxcc-binary ssxcc-wtd ssxcc-frb
    ssmcc ssmcc-wtd ssmcc-frb xccdc xccdc-wtd xccdc-frb
""".split()

Run = dict[str, Any]


@functools.cache
def takes_seed(program: str) -> bool:
    return b" s<n>" in subprocess.run([DANCE, program, "--help"], stdout=subprocess.PIPE).stdout


def run(file: str, program: str, seed: int | None, max_mems: int) -> Run:
    command = [DANCE, program, "--json", "v0", "d0", f"T{max_mems}"]
    command += [] if seed is None else [f"s{seed}"]
    ran = subprocess.run([*command, os.path.join(".", file)], stdout=subprocess.PIPE)
    figures = json.loads(ran.stdout.splitlines()[-1]) if ran.returncode == 0 else {}
    # A spreadsheet would take a name that starts like a formula for one.
    name = os.path.join(".", file) if file[:1] in "=+-@\t\r" else file
    return {"file": name, "program": program, "seed": seed, "status": "refused", **figures}


def median_mems(runs: list[Run]) -> str:
    if any(run["status"] == "refused" for run in runs):
        return "-"
    median = statistics.median_low((run["mems"], run["status"]) for run in runs)
    return f"{'>' if median[1] == 'timeout' else ''}{median[0]:,}"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="+")
    parser.add_argument("--programs", nargs="+", default=PROGRAMS, help="default: all")
    parser.add_argument("--seeds", nargs="+", type=int, default=[None], help="default: no s flag")
    parser.add_argument("--max-mems", type=int, default=10**10, help="the T flag of each run")
    parser.add_argument("--table", action="store_true", help="print the median mems, not a CSV")
    arguments = parser.parse_args()

    def runs(file: str, program: str) -> list[Run]:
        seeds = arguments.seeds if takes_seed(program) else [None]
        return [run(file, program, seed, arguments.max_mems) for seed in seeds]

    def print_row(title: str, cells: list[str]) -> None:
        padded = (cell.rjust(max(len(file), 15)) for file, cell in zip(arguments.files, cells))
        print(title.ljust(12), *padded, flush=True)

    if arguments.table:
        print_row("mems", arguments.files)
        for program in arguments.programs:
            print_row(program, [median_mems(runs(file, program)) for file in arguments.files])
        return
    table = csv.DictWriter(sys.stdout, COLUMNS, extrasaction="ignore", lineterminator="\n")
    table.writeheader()
    for file in arguments.files:
        for program in arguments.programs:
            table.writerows(runs(file, program))
            sys.stdout.flush()


if __name__ == "__main__":
    main()
