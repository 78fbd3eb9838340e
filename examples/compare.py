#!/usr/bin/env python3
"""Compares Knuth's programs over files and seeds, and writes a CSV on standard output.

    examples/compare.py --table examples/*.dlx
    examples/compare.py --programs dlx3 ssmcc-wtd --seeds 1 2 3 -- examples/*.dlx > runs.csv
    examples/compare.py --flags t1 --jobs 8 --plot first.svg --table --seeds 1 2 3 -- examples/*.dlx

DANCE names the binary. A program that does not take a file or a flag gets the status `refused`.
One that has no `s` flag runs once, without a seed.
"""

import argparse
import csv
import functools
import html
import json
import math
import os
import statistics
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

DANCE = os.environ.get("DANCE", "dance")
COLUMNS = "file program seed status solutions nodes input_mems mems updates seconds".split()
PROGRAMS = """
    dlx1 dlx2 dlx2-sharp dlx3 dlx3-sharp dlx5 dlx6 dlx-pre ssxcc ssxcc-binary ssxcc-wtd ssxcc-frb
    ssmcc ssmcc-wtd ssmcc-frb xccdc xccdc-wtd xccdc-frb
""".split()

COLORS = "#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9".split()
DASHES = ["none", "8 4", "2 3"]

Run = dict[str, Any]


@functools.cache
def takes_seed(program: str) -> bool:
    return b" s<n>" in subprocess.run([DANCE, program, "--help"], stdout=subprocess.PIPE).stdout


def run(flags: list[str], file: str, program: str, seed: int | None) -> Run:
    command = [DANCE, program, "--json", *flags]
    command += [] if seed is None else [f"s{seed}"]
    ran = subprocess.run([*command, os.path.join(".", file)], stdout=subprocess.PIPE)
    figures = json.loads(ran.stdout.splitlines()[-1]) if ran.returncode == 0 else {}
    # A spreadsheet would take a name that starts like a formula for one.
    name = os.path.join(".", file) if file[:1] in "=+-@\t\r" else file
    return {"file": name, "program": program, "seed": seed, "status": "refused", **figures}


def mems(runs: list[Run], pick: Callable[[list[tuple[int, str]]], tuple[int, str]]) -> str:
    if any(run["status"] == "refused" for run in runs):
        return "-"
    picked, status = pick([(run["mems"], run["status"]) for run in runs])
    return f"{'>' if status == 'timeout' else ''}{picked:,}"


def print_tables(
    files: list[str], programs: list[str], runs: dict[tuple[str, str], list[Run]]
) -> None:
    """The median over the seeds and, if there are several, the least and the most."""

    def print_row(title: str, cells: list[str]) -> None:
        print(
            title.ljust(12), *(cell.rjust(max(len(file), 15)) for file, cell in zip(files, cells))
        )

    def print_table(title: str, pick: Callable[[list[tuple[int, str]]], tuple[int, str]]) -> None:
        print_row(title, files)
        for program in programs:
            print_row(program, [mems(runs[file, program], pick) for file in files])

    print_table("mems", statistics.median_low)
    if any(len(own) > 1 for own in runs.values()):
        for title, pick in ("least", min), ("most", max):
            print()
            print_table(title, pick)


def plot(programs: list[str], runs: list[Run]) -> str:
    """For each program, how many of its runs finished within so many mems."""
    left, right, top, bottom = 70, 620, 20, 380
    finished = [run for run in runs if run["status"] in ("complete", "limit")]
    powers = {
        program: sorted(
            math.log10(max(run["mems"], 1)) for run in finished if run["program"] == program
        )
        for program in programs
    }
    low = math.floor(min((own[0] for own in powers.values() if own), default=0))
    high = math.floor(max((own[-1] for own in powers.values() if own), default=0)) + 1
    most = max(1, *map(len, powers.values()))

    def x(power: float) -> int:
        return round(left + (right - left) * (power - low) / (high - low))

    def y(count: int) -> int:
        return round(bottom - (bottom - top) * count / most)

    def text(x: int, y: int, words: str, anchor: str = "middle") -> str:
        return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{html.escape(words)}</text>'

    parts = [text((left + right) // 2, bottom + 42, "mems")]
    parts.append(
        f'<g transform="rotate(-90)">{text(-(top + bottom) // 2, 22, "runs finished")}</g>'
    )
    for power in range(low, high + 1):
        parts.append(f'<path d="M{x(power)} {top}V{bottom}" stroke="#ddd"/>')
        parts.append(text(x(power), bottom + 20, f"1e{power}"))
    for count in range(0, most + 1, math.ceil(most / 8)):
        parts.append(f'<path d="M{left} {y(count)}H{right}" stroke="#ddd"/>')
        parts.append(text(left - 8, y(count) + 4, str(count), "end"))
    for index, (program, own) in enumerate(powers.items()):
        dash, color = divmod(index, len(COLORS))
        style = f'stroke="{COLORS[color]}" stroke-dasharray="{DASHES[dash % len(DASHES)]}"'
        steps = "".join(f"H{x(power)}V{y(count)}" for count, power in enumerate(own, 1))
        line, key = f"M{left} {bottom}{steps}H{right}", f"M{right + 15} {top + 20 * index}h30"
        parts.append(f'<path d="{line}{key}" fill="none" stroke-width="2" {style}/>')
        parts.append(text(right + 52, top + 20 * index + 4, program, "start"))
    opening = '<svg xmlns="http://www.w3.org/2000/svg" width="780" height="440" font-family="sans-serif" font-size="13">'
    return "\n".join([opening, '<rect width="780" height="440" fill="white"/>', *parts, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="+")
    parser.add_argument("--programs", nargs="+", default=PROGRAMS, help="default: all")
    parser.add_argument("--seeds", nargs="+", type=int, default=[None], help="default: no s flag")
    parser.add_argument("--max-mems", type=int, default=10**10, help="the T flag of each run")
    parser.add_argument("--flags", nargs="+", default=[], help="Knuth's, for every run")
    parser.add_argument(
        "--jobs", type=int, default=1, help="runs at a time; it may change the seconds"
    )
    parser.add_argument(
        "--table", action="store_true", help="print the mems' median and spread, not a CSV"
    )
    parser.add_argument(
        "--plot", type=Path, metavar="FILE.svg", help="draw runs finished against mems"
    )
    arguments = parser.parse_args()
    if any(flag.startswith("s") for flag in arguments.flags):
        parser.error("give seeds with --seeds")

    # The first flag of a kind wins.
    flags = [*arguments.flags, "v0", "d0", f"T{arguments.max_mems}"]
    jobs: list[tuple[str, str, int | None]] = [
        (file, program, seed)
        for file in arguments.files
        for program in arguments.programs
        for seed in (arguments.seeds if takes_seed(program) else [None])
    ]
    table = csv.DictWriter(sys.stdout, COLUMNS, extrasaction="ignore", lineterminator="\n")
    if not arguments.table:
        table.writeheader()
    runs: dict[tuple[str, str], list[Run]] = {}
    with ThreadPoolExecutor(max(arguments.jobs, 1)) as pool:
        for (file, program, _), result in zip(jobs, pool.map(lambda job: run(flags, *job), jobs)):
            runs.setdefault((file, program), []).append(result)
            if not arguments.table:
                table.writerow(result)
                sys.stdout.flush()
    if arguments.table:
        print_tables(arguments.files, arguments.programs, runs)
    if arguments.plot:
        # A program that takes no seed would do the same for each.
        every_run = [
            it for own in runs.values() for it in own * (len(arguments.seeds) // len(own) or 1)
        ]
        arguments.plot.write_text(plot(arguments.programs, every_run), encoding="utf-8")


if __name__ == "__main__":
    main()
