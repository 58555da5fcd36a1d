"""Timing, memory and table printing for the benchmarks."""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median time of several runs."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return median(times)


def peak_megabytes() -> float:
    """The sum of the peak resident memory of this process and its living children. Linux only."""
    if sys.platform != "linux":
        return float("nan")
    children = [pid for task in Path("/proc/self/task").iterdir() for pid in (task / "children").read_text().split()]
    lines = [line for pid in ("self", *children) for line in Path("/proc", pid, "status").read_text().splitlines()]
    return sum(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) / 1024


def header(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def row(*cells: object) -> None:
    print(
        "| " + " | ".join(f"{cell:,.6g}" if isinstance(cell, float) else str(cell) for cell in cells) + " |", flush=True
    )
