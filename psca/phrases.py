"""Numbers and lists as messages spell them."""

import math
from collections.abc import Iterable


def count(number: int, noun: str, plural: str | None = None) -> str:
    """ "1 sensor", "1,019 sensors"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def amount(value: float) -> str:
    """A number with thousands marked and no needless decimals."""
    return f"{value:,.2f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value:.3g}"


def joules(value: float) -> str:
    return f"{amount(value)} J"


def rounded_down(value: float, decimals: int) -> str:
    """For a shortfall or a safe distance, which rounding up would misstate."""
    return f"{math.floor(value * 10**decimals + 1e-9) / 10**decimals:.{decimals}f}"


def probability(value: float) -> str:
    """Two decimals, or as many as it takes to tell 0.995 from 1."""
    return f"{value:.2f}" if round(value, 2) == value else f"{value:.6g}"


def some(names: Iterable[object], most: int = 5) -> str:
    """The first few of a list that may be very long."""
    items = [str(name) for name in names]
    shown = ", ".join(items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def quoted(text: str) -> str:
    """A user's value for a message: in quotes, on one line, and short."""
    line = " ".join(text.split())
    return f'"{line}"' if len(line) <= 60 else f'"{line[:57]}…"'
