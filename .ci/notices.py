#!/usr/bin/env python3
"""Prints the file NOTICES: the licences of the crates that can be in the binary, on any system."""

import json
import subprocess
from pathlib import Path


def cargo(arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments.split(), "--locked"], text=True)


def notices(folder: Path, licence: str) -> list[Path]:
    """Where a crate offers a choice, we take the MIT licence. A bundled library has its own."""
    prefixes = ("LICEN", "COPYING", "NOTICE")
    files = [*folder.glob("*"), *folder.glob("cadical/*")]
    files = sorted(
        file for file in files if file.is_file() and file.name.upper().startswith(prefixes)
    )
    mit = [file for file in files if "MIT" in file.name.upper()]
    return mit if mit and " AND " not in licence else files


def main() -> None:
    targets = "x86_64-unknown-linux-gnu aarch64-apple-darwin x86_64-pc-windows-msvc".split()
    tree = cargo(
        "tree --edges normal,no-proc-macro --prefix none --target " + " --target ".join(targets)
    )
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    users: dict[tuple[str, ...], tuple[str, list[str]]] = {}
    for crate in sorted(
        json.loads(cargo("metadata --format-version 1"))["packages"], key=lambda it: it["name"]
    ):
        if crate["source"] and (crate["name"], "v" + crate["version"]) in linked:
            files = notices(Path(crate["manifest_path"]).parent, crate["license"] or "")
            texts = [file.read_text(encoding="utf-8").strip("\n") for file in files]
            for text in texts or [
                f"Under the licence {crate['license']}. The crate has no file of notices."
            ]:
                users.setdefault(tuple(text.split()), (text, []))[1].append(crate["name"])
    print(
        "dance is built with the Rust standard library (MIT OR Apache-2.0), and with these works."
    )
    print("cadical-sys contains the SAT solver CaDiCaL.")
    for text, names in users.values():
        print(f"\n==== {', '.join(dict.fromkeys(names))}\n\n{text.rstrip()}")


if __name__ == "__main__":
    main()
