"""The command line's flags. Scripts rely on them: add, but never rename."""

import argparse
import math
import re
from typing import Any, NoReturn

from psca.errors import InputError
from psca.model.field import Kind
from psca.model.settings import METHODS, Settings
from psca.study.figures import NUMBERS
from psca.version import VERSION

KINDS = [kind.word for kind in Kind]
SETTINGS = {
    "epsilon": "required detection probability",
    "p_min": "weakest detection that counts",
    "tau": "or the least share of the threshold that counts (Equation 8)",
    "beta": "fall-off of detection, per metre",
    "sensing_range": "or the distance at which detection falls to p_min",
    "radio_range": "metres",
    "sensing_energy": "joules for sensing",
    "radio_energy": "joules for being awake",
    "time_limit": "seconds, for the method optimal",
}


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        # So that `--sink -20,15` is a value and not an unknown flag.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number")
    return value


def point(text: str) -> tuple[float, float]:
    if text.count(",") != 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a point such as 20,15")
    x, y = map(number, text.split(","))
    return x, y


def points(text: str) -> tuple[tuple[float, float], ...]:
    return tuple(point(part) for part in re.split(r"[\s;]+", text.strip()))


def anchor(text: str) -> tuple[tuple[float, float], tuple[float, float]]:
    if text.count("=") != 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form X,Y=LATITUDE,LONGITUDE")
    xy, degrees = map(point, text.split("="))
    return xy, degrees


def _add_settings(parser: Parser) -> None:
    group, defaults = parser.add_argument_group("settings (a project's own, unless given)"), Settings()
    cut_off, fall_off = group.add_mutually_exclusive_group(), group.add_mutually_exclusive_group()
    for name, meaning in SETTINGS.items():
        into = cut_off if name in ("p_min", "tau") else fall_off if name in ("beta", "sensing_range") else group
        default = "" if meaning.startswith("or ") else f" (default {getattr(defaults, name):g})"
        into.add_argument("--" + name.replace("_", "-"), type=number, metavar="N", help=meaning + default)
    group.add_argument("--method", choices=METHODS, help="default optimal")
    group.add_argument("--seed", type=int, metavar="K", help="default 0")


def _add_field(parser: Parser) -> None:
    parser.add_argument("field", nargs="?", metavar="FIELD", help="a project, table, workbook, GPX, KML or GeoJSON")
    group = parser.add_argument_group("the field, in parts (each may be repeated)")
    for kind in ("sensors", "targets", "sinks"):
        group.add_argument("--" + kind, action="append", default=[], metavar="FILE")
    group.add_argument("--sink", action="append", default=[], type=point, metavar="X,Y")
    group.add_argument("--site", action="append", default=[], metavar="FILE", help="sensor types, walls and zones")
    group.add_argument("--without", action="append", default=[], metavar="ID", help="lock this sensor asleep")
    group = parser.add_argument_group("reading, where the guess is wrong")
    group.add_argument("--kind", choices=KINDS, help="of FIELD's rows, where it does not say")
    group.add_argument("--crs", help="metres, feet, degrees, a zone such as UTM30N, or EPSG:27700")
    for name in ("x", "y", "id"):
        group.add_argument(f"--{name}-column", metavar="NAME", help="of the first file: a name, or a number from 1")
    group.add_argument("--encoding", help="such as cp1250")
    group.add_argument("--decimal", choices=["point", "comma"])
    group.add_argument("--sheet", metavar="NAME", help="of the first file")
    group.add_argument("--anchor", type=anchor, metavar="X,Y=LAT,LON", help="place a field in metres on the globe")


def build_parser() -> Parser:
    parser = Parser(prog="psca", description="Least-energy plans for wireless sensor networks.")
    parser.add_argument("--version", action="version", version=f"PSCA Planner {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, *, field: bool = True, out: bool | None = True, json: bool = False) -> Parser:
        sub = commands.add_parser(name, help=purpose, description=purpose.capitalize() + ".")
        if out is not None:
            sub.add_argument("--out", required=out, metavar="FILE", help="the extension picks the format")
        if json:
            sub.add_argument("--json", action="store_true", help="print one JSON object")
        if field:
            _add_field(sub)
        if name != "study":
            _add_settings(sub)
        return sub

    plan = command("plan", "choose which sensors sense, relay and sleep", out=False, json=True)
    plan.add_argument("--remove-unused", action="store_true", help="write only the sensors that are awake")
    command("convert", "read any supported file and write a field")

    random = command("random", "write a random field with a sink at its centre", field=False)
    random.add_argument("--sensors", type=int, required=True, metavar="N")
    random.add_argument("--targets", type=int, required=True, metavar="M")
    random.add_argument("--side", type=number, required=True, metavar="L", help="metres")
    random.add_argument("--coverable", action="store_true", help="draw only targets that can be covered")

    suggest = command("suggest", "add the sensors that cover and connect every target", json=True)
    suggest.add_argument("--stand-off", type=number, default=0.0, metavar="M", help="least distance from a target")
    fill = command("fill", "add items over an area or along a line")
    shape = fill.add_mutually_exclusive_group(required=True)
    shape.add_argument("--area", type=points, metavar='"X,Y X,Y X,Y"')
    shape.add_argument("--line", type=points, metavar='"X,Y X,Y"')
    fill.add_argument("--with", dest="filling", choices=["sensor", "target"], required=True)
    fill.add_argument("--spacing", type=number, required=True, metavar="M")
    for sub in (suggest, fill):
        sub.add_argument("--sensor-type", default="", metavar="NAME", help="of the new sensors")
    command("weak-points", "rank the awake sensors by the targets lost if one fails", out=None, json=True)

    study = command("study", "repeat the paper's figures", field=False, out=None)
    study.add_argument("--figure", choices=[*map(str, NUMBERS), "all"], required=True)
    study.add_argument("--out", required=True, metavar="FOLDER", help="a study found there is resumed")
    study.add_argument("--repeats", type=int, default=20, metavar="N", help="default 20")
    study.add_argument("--seed", type=int, default=0, metavar="K", help="default 0")
    study.add_argument("--time-limit", type=number, default=2.0, metavar="N", help="for each optimal run (default 2)")
    study.add_argument("--charts", choices=["png", "svg"], help="draw each figure too")
    return parser
