"""GeoJSON and well-known text, and coordinates on the globe."""

import json

import numpy as np
import pytest
import shapely
from reading import Read

from qttfem.errors import InputError

FRAME = shapely.box(0, 0, 4, 3) - shapely.box(1, 1, 2, 2)
POLYGON = json.loads(shapely.to_geojson(FRAME))
PARK = shapely.box(13.401, 52.517, 13.409, 52.522)


def collection(*shapes, **members):
    features = [{"type": "Feature", "properties": {"id": 1}, "geometry": shape} for shape in shapes]
    return json.dumps({"type": "FeatureCollection", "features": features, **members}, indent=1)


FRAMES = {
    "bare.geojson": json.dumps(POLYGON),
    "multi.json": shapely.to_geojson(shapely.MultiPolygon([FRAME])),
    "features.GeoJSON": collection(None, {"type": "Point", "coordinates": [9, 9]}, POLYGON),
    "height.geojson": shapely.to_geojson(shapely.force_3d(FRAME, 12)),
    "lines.geojson": shapely.to_geojson(FRAME.boundary),
    "geojson.txt": collection(POLYGON),
    "plain.wkt": FRAME.wkt,
    "lower.wkt": "# frame\n" + FRAME.wkt.lower().replace(", ", ",\n") + ";",
    "srid.wkt": "SRID=25832;" + shapely.MultiPolygon([FRAME]).wkt,
    "height.wkt": shapely.force_3d(FRAME, 12).wkt,
    "measured.wkt": "POLYGON M ((0 0 1, 4 0 2, 4 3 3, 0 3 4, 0 0 1), (1 1 5, 2 1 6, 2 2 7, 1 2 8, 1 1 5))",
    "unclosed.wkt": "POLYGON((0 0,4 0,4 3,0 3),(1 1,2 1,2 2,1 2))",
    "collection.wkt": shapely.GeometryCollection([shapely.Point(9, 9), FRAME]).wkt,
    "column.csv": f'WKT,name\n"{FRAME.wkt}",frame (new)\n',
}


@pytest.mark.parametrize("name", FRAMES)
def test_a_frame(tmp_path, name):
    read = Read(tmp_path / name, FRAMES[name])
    assert read.shape == (11, 1) and not read.notices


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("CURVEPOLYGON(CIRCULARSTRING(0 0, 4 0, 0 0))", (4 * np.pi, 0)),
        ("CurvePolygon(CompoundCurve(CircularString(-1 0, 0.6 0.8, 1 0), (1 0, -1 0)))", (np.pi / 2, 0)),
        ("CURVEPOLYGON(COMPOUNDCURVE((0 -1,0 0,1 0),CIRCULARSTRING(1 0,0 1,0 -1)))", (3 * np.pi / 4, 0)),
        ("CURVEPOLYGON((0 0,4 0,4 4,0 4,0 0), CIRCULARSTRING(1 2,2 3,3 2,2 1,1 2))", (16 - np.pi, 1)),
    ],
)
def test_curves(tmp_path, text, shape):
    assert Read(tmp_path / "a.wkt", text).shape == shape


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.geojson", collection(POLYGON, POLYGON), "2 polygons"),
        ("a.geojson", collection(), "no polygon"),
        ("a.geojson", '{"type": "Topology"}', "not a GeoJSON type"),
        ("a.geojson", '{"type": "LineString", "coordinates": [[0,0],[1,0],[1,1]]}', r"ends at \(0, 0\)"),
        ("a.geojson", '{"type": "Polygon", "coordinates": [[0,0],[1,0],[1,1]]}', r"ring 1, point 1"),
        ("a.wkt", f"{FRAME.wkt}\n{FRAME.wkt}", "several shapes"),
        ("a.wkt", FRAME.wkt[:-1], "never closed"),
        ("a.wkt", FRAME.wkt.replace("), (", ")), ("), "close before the last ring"),
        ("a.wkt", "POLYGON ((0 0, 1 0, 1 x, 0 0))", "not valid well-known text"),
        ("a.wkt", "GEOMETRYCOLLECTION(" * 50_000, "limit of 20"),
        ("a.wkt", "POLYGON EMPTY", "no polygon"),
        ("a.wkt", "CIRCULARSTRING(0 0, 1 1, 2 0, 0 0)", "3, 5, 7"),
    ],
    ids=lambda value: value[:20],
)
def test_refused(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        Read(tmp_path / name, text)


@pytest.mark.parametrize(
    ("name", "text", "in_degrees"),
    [
        ("a.geojson", shapely.to_geojson(PARK), True),
        ("a.geojson", shapely.to_geojson(shapely.box(-109, 37, -102, 41)), True),
        (
            "a.geojson",
            collection(POLYGON, crs={"properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}),
            True,
        ),
        ("a.wkt", PARK.wkt, True),
        ("a.wkt", "SRID=4326;" + FRAME.wkt, True),
        ("a.csv", "lat,lon\n0,0\n0,2\n1,0", True),
        ("a.csv", "52.517,13.401\n52.517,13.409\n52.522,13.409", True),
        ("a.yaml", f"vertices: {shapely.get_coordinates(PARK).tolist()}", True),
        ("a.geojson", shapely.to_geojson(shapely.box(391000.2, 5819000.7, 391500.1, 5819400.3)), False),
        ("a.csv", "50,50\n51,50\n51,51.5", False),
        ("a.csv", "0.1,0.1\n13.4,0.1\n13.4,52.5", False),
    ],
    ids=lambda value: str(value)[:20],
)
def test_longitude_and_latitude_are_noticed(tmp_path, name, text, in_degrees):
    assert Read(tmp_path / name, text).says("longitude and latitude") == in_degrees


def test_longitude_is_x_unless_x_is_named(tmp_path):
    assert Read(tmp_path / "a.csv", "lat,lon\n0,0\n0,2\n1,0").entries["vertices"][1].tolist() == [2, 0]
    assert Read(tmp_path / "a.csv", "lon,lat,x,y\n1,1,0,0\n2,1,8,0\n1,2,0,1").shape == (4, 0)
