"""Writes, changes and reads tables with the deltalake library, for a JSON list of requests on stdin."""

import datetime as dt
import decimal
import json
import os
import sys

import pyarrow as pa
import pyarrow.parquet as pq
from deltalake import DeltaTable, QueryBuilder, write_deltalake


def save(path, to):
    """DataFusion, unlike the pyarrow reader, applies deletion vectors and column mapping."""
    pq.write_table(pa.table(QueryBuilder().register("t", DeltaTable(path)).execute("select * from t").read_all()), to)


def create(path, to):
    moment = dt.datetime(2024, 2, 29, 1, 2, 3, 456789)
    rows = pa.table(
        {
            "id": [1, 2, 3],
            "nested": [{"a": [1, None]}, None, {"a": []}],
            "text": ["01067", "a/b =%é", None],
            "day": [moment.date(), None, dt.date(1969, 1, 1)],
            "at": pa.array([moment, None, moment], pa.timestamp("us", "UTC")),
            "price": pa.array([decimal.Decimal("1.50"), None, decimal.Decimal("20.25")], pa.decimal128(6, 2)),
            "flag": [True, False, None],
        }
    )
    write_deltalake(path, rows, partition_by=["text", "day", "at", "price", "flag"])
    DeltaTable(path).create_checkpoint()
    write_deltalake(path, rows, mode="append")
    pq.write_table(pa.concat_tables([rows, rows]), to)


def append(path, rows):
    write_deltalake(path, pa.Table.from_pylist(rows), mode="append", schema_mode="merge")


def delete(path, where):
    DeltaTable(path).delete(where)


def optimize(path):
    DeltaTable(path).optimize.compact()


ACTIONS = {action.__name__: action for action in (save, create, append, delete, optimize)}

json.dump([ACTIONS[name](*arguments) for name, *arguments in json.load(sys.stdin)], sys.stdout)
sys.stdout.flush()
# The library's threads can abort the interpreter while it shuts down.
os._exit(0)
