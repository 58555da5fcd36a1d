"""Seeded damage to every format: each parser reads or refuses, and never crashes."""

import os
import random
import re

import numpy as np
import pytest

import psca
from tests.files.test_places import kmz
from tests.files.test_round_trips import SETTINGS, rich_field
from tests.files.test_tables import workbook

ROUNDS = int(os.environ.get("PSCA_FUZZ_ROUNDS", 250))
NASTY = [
    b'"',
    b",",
    b";",
    b"\n",
    b"\r",
    b"\0",
    b"\xff",
    b"<",
    b"&",
    b"{",
    b"[",
    b"]",
    b"#",
    b" ",
    b"\t",
    b"-",
    b"\xc2\xb0",
]
VALUES = [
    b"",
    b"null",
    b"[]",
    b"{}",
    b'"x"',
    b"-1",
    b"0",
    b"1e999",
    b"NaN",
    b"true",
    b"9" * 400,
    b"[[1]]",
    b'"\\ud800"',
]
TEXTS = {
    "dms": "Title\nname;lat;lon\n;deg;deg\na;40°30'1.5\"N;3°45'W\nb;40,1;-3,2\n",
    "utm": "id,x (m),y (m),UTM zone\na,500000,4427757.2,30T\nb,500100,4427000,30T\n",
    "bare": "1 37.364085 -121.901149\n2 37.253303 -121.945440\n",
}


def sample(form, path):
    plan = psca.plan(rich_field().placed((0, 0), latitude=50, longitude=8), SETTINGS)
    if form in TEXTS:
        return TEXTS[form].encode()
    if form in ("kmz", "xlsx"):
        return kmz() if form == "kmz" else workbook(A=[["id", "x", "y"], ["a", 1, 2]])
    if form == "json":
        psca.write_site(plan.field.site, path)
    else:
        psca.write_plan(plan, path)
    return path.read_bytes()


def damaged(data, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        at = rng.randrange(len(data) + 1)
        tokens = list(re.finditer(rb'"[^"]*"|[\w.+-]+|\[[^][]*\]', data))
        match rng.randrange(6):
            case 0:
                data = data[:at]
            case 1:
                data = data[:at] + data[at + rng.randrange(1, 30) :]
            case 2:
                data = data[:at] + rng.choice(NASTY) + data[at + rng.randrange(2) :]
            case _ if tokens:
                token = rng.choice(tokens)
                data = data[: token.start()] + rng.choice([*VALUES, rng.choice(tokens)[0]]) + data[token.end() :]
    return data


@pytest.mark.parametrize("form", ["csv", "geojson", "kml", "gpx", "psca", "json", "kmz", "xlsx", *TEXTS])
def test_damaged_files_are_read_or_refused(form, tmp_path):
    path, rng, refusals = tmp_path / f"file.{form}", random.Random(form), []
    original = sample(form, path)
    for _ in range(ROUNDS):
        path.write_bytes(damaged(original, rng))
        try:
            field = (
                psca.Field.from_points().with_site(psca.read_site(path)) if form == "json" else psca.read_field(path)
            )
        except psca.InputError as error:
            refusals.append(str(error))
        else:
            assert np.isfinite(field.xy).all()
            psca.write_field(field, tmp_path / "out.csv")
    assert refusals
    assert [message for message in refusals if path.name not in message] == []
