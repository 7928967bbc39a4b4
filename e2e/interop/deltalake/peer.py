"""Answers a JSON list of requests on stdin with the deltalake library."""

import json
import os
import sys

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from deltalake import DeltaTable, QueryBuilder, write_deltalake


def as_text(rows):
    return [[None if value is None else str(value) for value in row.values()] for row in rows.to_pylist()]


def read(table, request):
    """Reads with pyarrow. The rows come back as text, or go to the Parquet file `saveTo`."""
    rows = table.to_pyarrow_table()
    if "saveTo" in request:
        pq.write_table(rows, request["saveTo"])
    fields = json.loads(table.schema().to_json())["fields"]
    return {
        "version": table.version(),
        "columns": [[f["name"], f["type"] if isinstance(f["type"], str) else f["type"]["type"]] for f in fields],
        "rows": None if "saveTo" in request else as_text(rows),
    }


def find(table, request):
    """For each value in each column, the ids that pyarrow finds with it after pruning files."""
    everything = table.to_pyarrow_table()
    dataset = table.to_pyarrow_dataset()
    found = {}
    for name in request["columns"]:
        found[name] = []
        for row in everything.sort_by("id")[name]:
            field = pc.field(name)
            test = field == row if row.is_valid else field.is_null()
            found[name].append(sorted(dataset.to_table(filter=test)["id"].to_pylist()))
    return found


def query(table, request):
    """Reads with DataFusion, which prunes files by their statistics and partition values."""
    builder = QueryBuilder().register("t", table)
    return [as_text(pa.table(builder.execute(sql).read_all())) for sql in request["queries"]]


def marks(table, request):
    return [table.transaction_version(name) for name in request["names"]]


def append(table, request):
    write_deltalake(table, pa.Table.from_pylist(request["rows"], pa.schema(table.schema().to_arrow())), mode="append")
    table.create_checkpoint()


def changes(table, request):
    """The change data feed: the columns asked for, then the kind of change and its version."""
    feed = pa.table(table.load_cdf(starting_version=request["from"]).read_all())
    return as_text(feed.select([*request["columns"], "_change_type", "_commit_version"]))


def configure(table, request):
    table.alter.set_table_properties(request["properties"])


ACTIONS = {action.__name__: action for action in (read, find, query, marks, append, changes, configure)}

answers = [
    ACTIONS[request["action"]](DeltaTable(request["path"], version=request.get("version")), request)
    for request in json.load(sys.stdin)
]
json.dump(answers, sys.stdout)
sys.stdout.flush()
# The library's threads can abort the interpreter while it shuts down.
os._exit(0)
