import csv
import json
import struct
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import psca
from psca import InputError, Lock
from psca.files import disk
from psca.model.arrays import texts
from psca.model.picture import Picture

NAMES = ["=1+1", "<b>x</b> & co", "'=quoted", "007", 'a,"b";c', "-5", "#7 Ødegård 北", "@cmd"]
SETTINGS = psca.Settings(method="psca", epsilon=0.6)
PNG_HEADER = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"


def rich_field():
    rng = np.random.default_rng(1)
    field = psca.Field.from_points(
        sensors=rng.uniform(0, 30, (5, 2)), targets=rng.uniform(5, 25, (2, 2)), sinks=[(0, 0)]
    )
    site = psca.Site(
        [psca.SensorType("+Long", psca.Measured(), 40), psca.SensorType("E", psca.Elfes())],
        [psca.Wall([(0, 9), (4, 9)], 0.5, 0.9)],
        [psca.Zone([(0, 0), (1, 0), (1, 1)])],
    )
    field = replace(field, ids=texts(NAMES), columns={"=note": texts([*NAMES[1:], "two\nlines"])}, site=site)
    return field.with_lock([1], Lock.ON).with_type([2], "+Long").with_epsilon([7], 0.55)


def assert_same_items(a, b):
    order = a.rows_in(b)
    assert len(a) == len(b)
    for name in ("ids", "kinds", "locks", "types", "epsilon"):
        np.testing.assert_array_equal(getattr(a, name), getattr(b, name)[order])
    assert {k: v.tolist() for k, v in a.columns.items()} == {k: v[order].tolist() for k, v in b.columns.items()}
    return order


@pytest.mark.parametrize("form", ["csv", "geojson", "kml", "gpx", "psca"])
@pytest.mark.parametrize("planned", [False, True])
def test_every_format_reads_back_whole(tmp_path, form, planned):
    field, path = rich_field().placed((0, 0), latitude=-16.5, longitude=179.9999), tmp_path / f"out.{form}"
    if planned:
        psca.write_plan(psca.plan(field, SETTINGS), path)
    else:
        psca.write_field(field, path)
    back = psca.read_field(path)
    order = assert_same_items(field, back)
    assert np.array_equal(field.positions_on_globe(), back.positions_on_globe()[order])
    if form in ("csv", "psca"):
        assert np.array_equal(field.xy, back.xy)


def test_a_far_off_grid_placed_on_the_globe_keeps_its_coordinates(tmp_path):
    field = psca.Field.from_points(sensors=[(446200.25, 208200), (449000, 211000.5), (451000, 207000)])
    psca.write_field(field.placed((446200.25, 208200), latitude=51.77, longitude=-1.33), tmp_path / "f.csv")
    back = psca.read_field(tmp_path / "f.csv")
    assert np.array_equal(back.xy, field.xy)
    assert back.positions_on_globe()[0].tolist() == [-1.33, 51.77]


def test_names_are_no_formula_and_no_markup(tmp_path):
    plan = psca.plan(rich_field().placed((0, 0), latitude=1, longitude=2), SETTINGS)
    for form in ("csv", "kml", "gpx", "geojson"):
        psca.write_plan(plan, tmp_path / f"plan.{form}")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        assert {cell for row in csv.reader(file) for cell in row if cell[:1] in tuple("=+-@")} == {"-5"}
    for form in ("kml", "gpx"):
        root = ElementTree.parse(tmp_path / f"plan.{form}").getroot()
        assert not root.findall(".//{*}b")
        assert len(root.findall(".//{*}LineString") + root.findall(".//{*}rte")) == plan.awake.sum()
    features = json.loads((tmp_path / "plan.geojson").read_bytes())["features"]
    assert [f["properties"]["id"] for f in features if f["properties"].get("role") == "sensing"] == plan.sensing


def test_edits_made_in_a_spreadsheet_are_carried(tmp_path):
    field, path = rich_field().placed((0, 0), latitude=51.5, longitude=-1.25), tmp_path / "plan.csv"
    psca.write_plan(psca.plan(field, SETTINGS), path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    rows[0]["latitude"], rows[3]["lock"] = "51.50001", "off"
    rows.append({"kind": "sensor", "id": "new", "x": "3.5", "y": "4"})
    for row in rows:
        row |= {k: f"{float(row[k]):.10g}".replace(".", ",") for k in ("x", "y", "latitude", "longitude") if k in row}
    with path.open("w", encoding="utf-16", newline="") as file:
        writer = csv.DictWriter(file, rows[0], delimiter=";")
        writer.writeheader()
        writer.writerows(rows)
    notices = []
    back = psca.read_field(path, on_notice=notices.append)
    assert back.xy[0] == pytest.approx([0, 1.1126], abs=0.01)
    assert (back.locks[3], back.xy[-1].tolist(), list(back.columns)) == (Lock.OFF, [3.5, 4], ["=note"])
    assert len(notices) == 1
    assert "x and y disagree with latitude and longitude for 1 item" in notices[0]


def test_a_project_keeps_the_plan_as_shown_and_the_picture(tmp_path):
    plan = psca.plan(rich_field(), SETTINGS.updated(method="optimal"))
    picture = Picture(PNG_HEADER + struct.pack(">II", 4, 3), 1, 2, 0.5, 0.25)
    psca.write_project(psca.Project(plan.field, plan.settings, plan, picture), tmp_path / "p.psca")
    back = psca.read_project(tmp_path / "p.psca")
    assert (back.settings, back.field.site, back.picture) == (plan.settings, plan.field.site, picture)
    assert back.plan.summary() == plan.summary()
    assert np.array_equal(back.plan.next_hop, plan.next_hop)


def test_a_project_of_format_1_opens_whole():
    project = psca.read_project(Path(__file__).with_name("format-1.psca"))
    assert_same_items(rich_field(), project.field)
    assert (project.field.site, project.settings) == (rich_field().site, SETTINGS)
    assert project.field.positions_on_globe()[0].tolist() == [-1.25, 51.5]
    assert project.plan.sensing
    assert project.picture.opacity == 0.25


def test_a_newer_project_is_refused_and_a_false_plan_is_dropped(tmp_path):
    path = tmp_path / "p.psca"
    psca.write_plan(psca.plan(rich_field(), SETTINGS), path)
    document = json.loads(path.read_bytes())
    path.write_text(json.dumps(document | {"version": 99}))
    with pytest.raises(InputError, match=r"p\.psca was saved by a newer"):
        psca.read_project(path)
    document["plan"]["sensing"] = []
    path.write_text(json.dumps(document))
    assert psca.read_project(path).plan is None


def test_a_huge_picture_is_refused_from_its_header():
    with pytest.raises(InputError, match="50,000 × 50,000 pixels"):
        Picture(PNG_HEADER + struct.pack(">II", 50_000, 50_000))


def test_a_failed_write_leaves_the_earlier_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "field.csv").write_text("earlier")
    monkeypatch.setattr(disk.os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        psca.write_field(rich_field(), tmp_path / "field.csv")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("field.csv", "earlier")]
