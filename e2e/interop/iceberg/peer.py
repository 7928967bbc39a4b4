"""Writes and reads Iceberg tables with pyiceberg. Jobs come as JSON on stdin; results go to stdout."""

import json
import sys
from datetime import date, datetime, time, timezone
from decimal import Decimal
from uuid import UUID

import pyarrow as pa
import pyarrow.parquet as pq
from pyiceberg.catalog.sql import SqlCatalog
from pyiceberg.table import StaticTable
from pyiceberg.transforms import BucketTransform, DayTransform
from pyiceberg.types import DecimalType, DoubleType, LongType, StringType


def save(table, out, row_filter="true"):
    """Plain Parquet carries the rows back with their types."""
    scan = table.scan(row_filter=row_filter)
    pq.write_table(scan.to_arrow(), out)
    return {"files": len(list(scan.plan_files())), "metadata": table.metadata_location}


def append(table, rows):
    table.append(pa.Table.from_pylist(rows, schema=table.schema().as_arrow()))


def evolved(create):
    point = pa.struct([("x", pa.int32()), ("y", pa.string())])
    table = create(
        [
            ("id", pa.int32()),
            ("a", pa.string()),
            ("b", pa.string()),
            ("gone", pa.string()),
            ("ratio", pa.float32()),
            ("price", pa.decimal128(9, 2)),
            ("at", pa.timestamp("us", "UTC")),
            ("point", point),
            ("points", pa.list_(point)),
            ("named", pa.map_(pa.string(), point)),
        ]
    )

    def row(n):
        spot = {"x": n, "y": f"y{n}"}
        nested = {"point": spot, "points": [spot, None], "named": [("k", spot)]} if n % 2 else {}
        at = datetime(2024, 1, 1 + n % 3, microsecond=n, tzinfo=timezone.utc)
        plain = {"id": n, "a": f"a/{n % 2} é", "b": f"b{n}", "gone": "old", "ratio": n / 4}
        return {**plain, "price": Decimal(n) / -4, "at": at, **nested}

    append(table, [row(n) for n in range(4)])
    with table.update_spec() as spec:
        spec.add_identity("a")
        spec.add_field("at", DayTransform(), "day")
        spec.add_field("id", BucketTransform(2), "bucket")
    append(table, [row(n) for n in range(4, 9)])
    table.delete("id = 2")
    with table.update_schema() as schema:
        schema.delete_column("gone")
        schema.rename_column("b", "was b")
        schema.rename_column("point.y", "label")
        schema.rename_column("points.element.x", "z")
        schema.add_column(("named", "value", "extra"), StringType())
        schema.update_column("id", LongType())
        schema.update_column("ratio", DoubleType())
        schema.update_column("price", DecimalType(20, 2))
    with table.update_schema() as schema:
        schema.add_column("gone", StringType())
        schema.add_column("b", StringType())
        schema.move_first("b")
    append(table, [{"id": 2**53 + 1, "a": "new", "b": "new", "gone": "new", "price": Decimal(10**17)}])
    return table


def typed(create):
    values = {
        "flag": (pa.bool_(), True),
        "big": (pa.int64(), -(2**63)),
        "day": (pa.date32(), date(1969, 12, 31)),
        "clock": (pa.time64("us"), time(1, 2, 3, 4)),
        "local": (pa.timestamp("us"), datetime(2024, 2, 29, 1, 2, 3, 4)),
        "key": (pa.uuid(), UUID(int=2**127 + 5).bytes),
        "fixed": (pa.binary(2), b"\xff\x00"),
        "bytes": (pa.binary(), b"\x00'"),
    }
    table = create([(name, kind) for name, (kind, _) in values.items()])
    append(table, [{name: value for name, (_, value) in values.items()}, {}])
    return table


def imported(create):
    """A file without field ids, which the name mapping must find after a rename."""
    table = create([("id", pa.int64()), ("name", pa.string())])
    path = f"{table.location()}/plain.parquet"
    pq.write_table(pa.table({"name": ["x", "y"], "id": [1, 2]}), path)
    table.add_files([path])
    with table.update_schema() as schema:
        schema.rename_column("name", "title")
    return table


def write(folder, recipe, properties, out):
    catalog = SqlCatalog("peer", uri="sqlite:///:memory:", warehouse=folder)
    catalog.create_namespace("main")

    def create(fields):
        return catalog.create_table("main.t", pa.schema(fields), location=folder, properties=properties)

    return save({"evolved": evolved, "typed": typed, "imported": imported}[recipe](create), out)


def read(location, out, where="true"):
    return save(StaticTable.from_metadata(location), out, where)


json.dump([write(**job) if "recipe" in job else read(**job) for job in json.load(sys.stdin)], sys.stdout)
