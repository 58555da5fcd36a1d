"""The reference fields, which are kept beside the repository and not in it."""

import csv
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import psca

SHARED = Path(os.environ.get("PSCA_REFERENCE", Path(__file__).resolve().parents[2] / "shared"))
GENERATED = {
    "large": ("--sensors 10000 --targets 1000 --side 1000", 0.7),
    "huge": ("--sensors 100000 --targets 10000 --side 3162", 0.7),
    "dense": ("--sensors 1000 --targets 50 --side 100", 0.9),
}
KINDS = {
    "paper-40": "--sensors 40 --targets 10 --side 50",
    "paper-120": "--sensors 120 --targets 30 --side 100",
    "paper-150": "--sensors 150 --targets 30 --side 150",
    "paper-400": "--sensors 400 --targets 30 --side 200",
    "sparse-400": "--sensors 400 --targets 10 --side 200",
    "clusters-300": "--sensors 300 --targets 20 --side 180 --layout clusters",
    "ring-300": "--sensors 300 --targets 15 --side 200 --layout ring",
    "gateways-400": "--sensors 400 --targets 20 --side 220 --sinks 3",
}


@dataclass(frozen=True)
class Case:
    name: str
    field: psca.Field
    settings: psca.Settings
    best_known: float | None = None


def _shared(*parts: str) -> Path:
    if not SHARED.is_dir():
        sys.exit(f"The reference fields are not at {SHARED}. Set PSCA_REFERENCE to their folder.")
    return SHARED.joinpath(*parts)


def reference() -> list[Case]:
    with _shared("fields", "answers.csv").open(encoding="utf-8") as file:
        return [
            Case(
                row["field"].removesuffix(".csv"),
                psca.read_field(_shared("fields", row["field"])),
                psca.Settings(epsilon=float(row["epsilon"])),
                float(row["best_known_j"]),
            )
            for row in csv.DictReader(file)
        ]


def real_sites() -> list[Case]:
    sites = {"intel-lab": (0.2, 7, 49), "wytham": (0.016, 200, 310)}
    return [
        Case(
            name, psca.read_field(_shared("data", name, "field.csv")), psca.Settings(beta=beta, radio_range=radio), best
        )
        for name, (beta, radio, best) in sites.items()
    ]


def _made(name: str, flags: str, epsilon: float, seed: int) -> Case:
    command = [sys.executable, "-B", str(_shared("tools", "make_field.py")), *flags.split()]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "field.csv")
        path.write_bytes(subprocess.check_output([*command, f"--epsilon={epsilon}", f"--seed={seed}"]))
        return Case(name, psca.read_field(path), psca.Settings(epsilon=epsilon))


def generated(name: str, seed: int = 1) -> Case:
    return _made(name, *GENERATED[name], seed)


def fresh(seed: int) -> list[Case]:
    """Sixteen fields of the reference kinds, from another seed."""
    return [_made(f"{name}-e{e}", flags, e / 100, seed) for name, flags in KINDS.items() for e in (70, 90)]
