"""Spreading the study's runs over the cores."""

import multiprocessing.connection
import os
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from psca.errors import PlanError
from psca.model.limits import check_positive, check_range
from psca.model.settings import check_seed
from psca.progress import Progress
from psca.study import records
from psca.study.figures import FIGURES, Run
from psca.study.trial import Result, perform


@dataclass(frozen=True)
class Study:
    figures: Sequence[int]
    repeats: int = 20
    seed: int = 0
    time_limit: float = 2.0

    def __post_init__(self) -> None:
        check_range("The number of repeats", self.repeats, 1, 10_000)
        check_positive("The time limit", self.time_limit)
        check_seed(self.seed)

    @property
    def size(self) -> int:
        return sum(len(FIGURES[number].runs(self.repeats)) for number in self.figures if number in FIGURES)


def run_study(study: Study, folder: Path, on_result: Callable[[int, Result], None], progress: Progress) -> None:
    """Run whatever `folder` lacks. `on_result` hears of every row with its figure, those already there first.

    A run that two figures share is done once.
    """
    records.claim_folder(folder, study.seed, study.time_limit)
    paths = {number: records.figure_path(folder, number) for number in study.figures}
    kept = {number: records.read_figure(path) for number, path in paths.items() if number in FIGURES}
    todo: dict[Run, list[int]] = {}
    for number, path in paths.items():
        records.write_figure(path, number, kept.get(number, []))
    for number, results in kept.items():
        have = {result.run: result for result in results}
        for run in FIGURES[number].runs(study.repeats):
            if run in have:
                on_result(number, have[run])
            else:
                todo.setdefault(run, []).append(number)

    def record(result: Result) -> None:
        for number in todo[result.run]:
            records.append(paths[number], result)
            kept[number].append(result)
            on_result(number, result)

    if todo:
        _spread(study, todo, record, progress)
    for number, results in kept.items():
        records.write_figure(paths[number], number, results)


def _spread(study: Study, todo: dict[Run, list[int]], record: Callable[[Result], None], progress: Progress) -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = min(cores, len(todo), 32)
    context = multiprocessing.get_context("spawn")
    stop, stopper = context.Pipe(duplex=False)
    waiting, done = iter(todo), 0
    running: set[Future[Result]] = set()
    with stop, stopper, ProcessPoolExecutor(workers, context, _follow_parent, (stop,)) as pool:
        try:
            while done < len(todo):
                progress.report("Running the study", done / len(todo))
                for run in islice(waiting, 2 * workers - len(running)):
                    running.add(pool.submit(perform, run, FIGURES[todo[run][0]], study.seed, study.time_limit))
                finished, running = wait(running, timeout=0.1, return_when=FIRST_COMPLETED)
                for future in finished:
                    record(future.result())
                    done += 1
        except BrokenProcessPool:
            raise PlanError("A study process ended unexpectedly. Run the study again to resume it.") from None
        finally:
            if done < len(todo):
                stopper.close()


def _follow_parent(stop: "multiprocessing.connection.Connection[None, None]") -> None:
    """End this worker as soon as its parent cancels or dies, either of which closes the pipe."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        try:
            stop.recv()
        finally:
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
