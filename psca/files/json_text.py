"""JSON, with a limit on nesting and errors that name the line."""

import json
import re
from typing import Any

import numpy as np

from psca.errors import InputError
from psca.model.limits import MAX_CELLS, MAX_NESTING

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))


def parse_json(name: str, text: str) -> Any:
    marks = re.sub(rb"\\.", b"", text.encode("utf-8", "replace")).translate(None, _NOT_STRUCTURE)
    codes = np.frombuffer(marks, dtype=np.uint8)
    brackets = codes[(codes != ord('"')) & ~np.logical_xor.accumulate(codes == ord('"'))]
    if len(brackets) > MAX_CELLS // 2 or text.count(",") > MAX_CELLS:
        raise InputError(f"{name} holds more than {MAX_CELLS:,} values, which is the limit.")
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    if np.cumsum(steps, dtype=np.int32).max(initial=0) > MAX_NESTING:
        raise InputError(f"{name} is nested more than {MAX_NESTING} deep, which is the limit.")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: the JSON is damaged ({error.msg.lower()}).") from None
    except ValueError:
        raise InputError(f"{name} holds a number with too many digits.") from None
