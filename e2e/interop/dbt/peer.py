import json
import os
import sys

import duckdb

request = json.load(sys.stdin)
# dbt's views name files relative to the project.
os.chdir(os.path.dirname(request["database"]))
with duckdb.connect(request["database"], config={"autoinstall_known_extensions": False}) as database:
    database.execute("SET TimeZone = 'UTC'")
    json.dump([database.execute(sql).fetchall() for sql in request["statements"]], sys.stdout)
