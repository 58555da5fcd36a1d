import json
import math
import zipfile
from io import BytesIO

import pytest

from psca import Field, InputError, read_field, write_field

GPX = """<?xml version="1.0" encoding="ISO-8859-1"?><gpx xmlns="http://www.topografix.com/GPX/1/1">
<wpt lat="40.5" lon="-3.75"><ele>600</ele><name>Peña</name></wpt>
<trk><trkseg><trkpt lat="1" lon="1"/></trkseg></trk></gpx>"""
KML = """<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder>
<Placemark><name>Peña</name><LookAt><longitude>9</longitude></LookAt>
<Point><coordinates> -3.75, 40.5,0 </coordinates></Point></Placemark>
<Placemark><LineString><coordinates>1,1 2,2</coordinates></LineString></Placemark></Folder>
<NetworkLink><Link><href>other.kml</href></Link></NetworkLink></Document></kml>"""


def geojson(coordinates, **members):
    point = {
        "type": "Feature",
        "properties": {"name": "Peña"},
        "geometry": {"type": "Point", "coordinates": coordinates},
    }
    area = {"type": "Feature", "properties": None, "geometry": {"type": "Polygon", "coordinates": []}}
    return json.dumps({"type": "FeatureCollection", "features": [point, area]} | members)


def kmz():
    out = BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("doc.kml", KML)
    return out.getvalue()


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("name,decimalLatitude,decimalLongitude\nPeña,40.5,-3.75\n", ""),
        ("nombre;LONGITUD;LATITUD\nPeña;-3,75;40,5\n", ""),
        ("naam,lengtegraad,breedtegraad\nPeña,356.25,40.5\n", ""),
        ("name;lat;lon\nPeña;40°30'00\"N;3°45'0\"O\n", ""),
        ("name,lat,lon\nPeña,N 40 30.0,W 3 45.0\n", ""),
        ("name,Latitude (°N),Longitude (°W)\nPeña,40.5,3.75\n", ""),
        ("Peña,3°45'W,40°30'N\n", "no header"),
        ("name,plan_lat,plan_lon,deploy_lat,deploy_lon\nPeña,,,40.5,-3.75\n", "Used deploy_lon and deploy_lat"),
        ("name,x,y,lat_dms,lon_dms,lat,lon\nPeña,1,2,1°N,1°E,40.5,-3.75\n", "Used lon and lat"),
        ("name,lat_deg,lat_min,NS,lon_deg,lon_min,lon_sec,EW\nPeña,40,30,N,3,44,60,W\n", "EW was read as the side"),
        ('name,floors,rooms,geo_point_2d\nPeña,2,9,"40.5, -3.75"\n', "read as latitude, then longitude"),
        (GPX.encode("latin-1"), "Passed over 1 track"),
        (KML, "Passed over 1 line, 1 unfetched link"),
        (kmz(), "Passed over 1 line"),
        (geojson([-3.75, 40.5, 9]), "Passed over 1 polygon"),
    ],
)
def test_every_spelling_gives_the_same_place(read, content, notice):
    field = read(content)
    assert (field.ids.tolist(), field.positions_on_globe().tolist()) == (["Peña"], [[-3.75, 40.5]])
    assert notice in read.notices


def test_o_is_east_in_a_german_file(read):
    assert read("Name;Breite;Länge\na;48°30'N;9°15'O\n").positions_on_globe().tolist() == [[9.25, 48.5]]


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        # On a zone's central meridian the northing is 0.9996 of the meridian arc, which is 4,429,529 m at 40°.
        ("id,easting,northing,zone\na,500000,4427757.2,30T\n", {}, (-3, 40)),
        ("id,easting,northing,UTM Zone\na,500000,4427757.2,11 S\n", {}, (-117, 40)),
        ("id,easting,northing,UTM Zone\na,500000,5572242.8,60S\n", {}, (177, -40)),
        ("id,x,y\na,500000,5572242.8\n", {"crs": "UTM 60S"}, (177, -40)),
        ("id,x,y\na,500000,4427757.2\n", {"crs": "EPSG:32630"}, (-3, 40)),
        (geojson([6378137 * math.pi / 18, 0], crs={"properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}), {}, (10, 0)),
    ],
)
def test_projected_coordinates(read, content, options, expected):
    assert read(content, **options).positions_on_globe()[0] == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(("latitude", "longitude"), [(0, 0.5), (69, 20), (-45, 170), (-16.5, 179.8)])
def test_distances_are_true_over_50_km(read, latitude, longitude):
    across = 6378137 / math.sqrt(1 - 0.00669438 * math.sin(math.radians(latitude)) ** 2)
    step = math.degrees(50_000 / (across * math.cos(math.radians(latitude))))
    east = (longitude + step + 180) % 360 - 180
    field = read(f"id,lat,lon\na,{latitude},{longitude}\nb,{latitude},{east}\n")
    assert math.dist(*field.xy) == pytest.approx(50_000, rel=1e-4)
    assert field.xy[1, 0] > field.xy[0, 0]


def test_several_files_share_one_projection(read):
    field = read("id,lat,lon\na,0,10.001\n", into=read("id,lat,lon\na,0,10\n"), kind="target")
    assert math.dist(*field.xy) == pytest.approx(111.319, abs=1e-3)
    with pytest.raises(InputError, match="cannot be lined up"):
        read("id,lat,lon\na,0,10\n", into=Field.from_points(sensors=[(0, 0)]))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('<?xml version="1.0"?><!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "entities"),
        ('<!DOCTYPE gpx [<!ENTITY a SYSTEM "other.txt">]><gpx>&a;</gpx>', "entities"),
        ("<kml>" + "<Folder>" * 200, "nested more than 100"),
        ("[" * 100_000, "nested more than 100"),
        ("<kml>\n<Placemark>\n</kml>", "line 3: the XML is damaged"),
        ('{"type":\n"Point",,}', "line 2: the JSON is damaged"),
        ('<gpx><wpt lat="4x" lon="3"/></gpx>', 'waypoint 1: latitude is "4x"'),
        ("<gpx><trk/></gpx>", "no points, only 1 track"),
        (geojson([500000, 4400000]), "feature 1: .* --crs"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_map_files_are_refused(read, content, words):
    with pytest.raises(InputError, match=words):
        read(content)


def test_a_property_called_longitude_never_replaces_the_position(read, tmp_path):
    point = {"type": "Point", "coordinates": [8, 50]}
    field = read(json.dumps({"type": "Feature", "geometry": point, "properties": {"longitude": 1, "latitude": 2}}))
    write_field(field, tmp_path / "out.csv")
    assert read_field(tmp_path / "out.csv").positions_on_globe().tolist() == [[8, 50]]


def test_a_field_whose_degrees_are_all_missing_stays_in_metres(read):
    field = read("kind,id,x,y,latitude,longitude\nsensor,a,1,2,NA,NA\n")
    assert (field.xy.tolist(), field.georeference) == ([[1, 2]], None)
