"""The program that a solver process runs: take a task, send what it finds, and wait for the next."""

import os
import pickle
import queue
import threading
from collections.abc import Callable
from typing import Any, BinaryIO

from psca.methods.optimal.sweep import Job

FLAG = "--solver-helper"
"""The argument with which a frozen program becomes a helper."""


def main() -> None:
    """Serve pickled messages on standard input. The process ends when that closes, even in mid-solve."""
    inbox, outbox = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # So that nothing a library prints can corrupt a message.
    tasks: queue.SimpleQueue[tuple[Any, ...]] = queue.SimpleQueue()
    running = threading.Event()
    running.set()
    threading.Thread(target=_listen, args=(inbox, tasks, running), daemon=True).start()

    def send(*message: Any) -> None:
        outbox.write(pickle.dumps(message))
        outbox.flush()

    def tick() -> None:
        running.wait()

    try:
        send("ready")
        while True:
            _perform(tasks.get(), send, tick)
    except Exception as error:
        send("failed", f"{type(error).__name__}: {error}")
    finally:
        os._exit(1)


def _listen(inbox: BinaryIO, tasks: "queue.SimpleQueue[tuple[Any, ...]]", running: threading.Event) -> None:
    try:
        while True:
            match pickle.load(inbox):
                case ("pause",):
                    running.clear()
                case ("resume",):
                    running.set()
                case task:
                    tasks.put(task)
    finally:
        os._exit(0)


def _perform(task: tuple[Any, ...], send: Callable[..., None], tick: Callable[[], None]) -> None:
    match task:
        case ("anneal", number, Job() as job):
            send("annealed", number, job.run())
        case ("prove", problem, start, seed, home):
            from psca.methods.optimal.branch_and_cut import Prover

            Prover(
                problem,
                start,
                seed,
                home=home,
                on_plan=lambda choice: send("plan", choice),
                on_bound=lambda bound: send("bound", bound),
                tick=tick,
            ).solve()
            send("finished")
        case ("bound", problem, seed):
            from psca.methods.optimal.cover_bound import cover_bound

            cover_bound(problem, seed, lambda bound: send("bound", bound), tick)
            send("finished")
