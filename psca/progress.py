"""How long work reports its phase, and learns that it should stop."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event

from psca.errors import Cancelled


@dataclass(frozen=True)
class Progress:
    """A listener for `(phase, fraction done)`, and an event that cancels the work once set."""

    listener: Callable[[str, float], None] | None = None
    cancel: Event = field(default_factory=Event)

    def report(self, phase: str, fraction: float = 0.0) -> None:
        """Tell the listener where the work stands. Raises `Cancelled` if it should stop."""
        if self.cancel.is_set():
            raise Cancelled
        if self.listener:
            self.listener(phase, fraction)

    def quiet(self) -> "Progress":
        """For an inner step, which can be cancelled but should not announce its own phases."""
        return Progress(None, self.cancel)
