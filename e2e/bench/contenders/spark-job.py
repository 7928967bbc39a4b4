"""Runs job.json: each table and each test starts as soon as the tables that it reads are written."""

import json
import os
from concurrent.futures import ThreadPoolExecutor

from pyspark.sql import SparkSession

with open("job.json", encoding="utf-8") as file:
    job = json.load(file)

spark = SparkSession.builder.config(map=job["conf"]).getOrCreate()
spark.sparkContext.setLogLevel("ERROR")
files = spark.read.load(**job["input"])
files.select("*", "_metadata.file_name").createTempView("input_files")
running = {}


def query(step):
    for name in step["reads"]:
        running[name].result()
    return spark.sql(step["sql"])


def build(table):
    rows = query(table)
    if table["isStored"]:
        path = os.path.abspath(table["name"])
        rows.write.parquet(path)
        rows = spark.read.schema(rows.schema).parquet(path)
    rows.createTempView(f"`{table['name']}`")


def check(test):
    if query(test).count() > 0 and test["severity"] == "error":
        raise AssertionError(f"The test {test['name']} failed.")


with ThreadPoolExecutor(len(job["tables"]) + len(job["tests"])) as pool:
    for table in job["tables"]:
        running[table["name"]] = pool.submit(build, table)
    for step in [*running.values(), *[pool.submit(check, test) for test in job["tests"]]]:
        step.result()

# The JVM's CPU time is counted only if this process waits for it. It ends when its input closes.
jvm = spark.sparkContext._gateway.proc
spark.stop()
jvm.stdin.close()
jvm.wait()
