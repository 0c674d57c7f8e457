"""Run the lines of docs/python-and-r.md, exactly as they stand, on a copy of a run.

usage: readers_test.py CHERNOFF RUN_FOLDER
"""
import io
import json
import os
import pathlib
import re
import shutil
import subprocess
import sys
import tempfile

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.feather as feather
import pyarrow.parquet as pq

PAGE = (pathlib.Path(__file__).parent.parent / "docs/python-and-r.md").read_text()
chernoff, run = os.path.abspath(sys.argv[1]), pathlib.Path("study")
scratch = tempfile.TemporaryDirectory()
shutil.copytree(sys.argv[2], scratch.name / run)
os.chdir(scratch.name)
trials, ORDER = run / "trials", [("cell", "ascending"), ("trial", "ascending")]
TEXT = {"cell", "protocol", "policy", "fusion", "topology", "weights", "outcome"}
REAL = {"cost", "log_inv_cost", "beta", "erasure", "llr_1", "llr_2", "llr_3"}


def call(*args: str | pathlib.Path) -> bytes:
    return subprocess.run([chernoff, *args], check=True, capture_output=True).stdout


def type_of(name: str) -> pa.DataType:
    if name in TEXT:
        return pa.string()
    return pa.float64() if name in REAL else pa.bool_() if name in ("correct", "truncated") else pa.int64()


def lines_in(language: str) -> list[str]:
    blocks = re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)
    return [line for block in blocks for line in block.splitlines() if line]


for line in lines_in("sh"):
    if re.match(r"chernoff \w+ study ", line):
        subprocess.run(["sh", "-c", line.replace("chernoff", '"$0"', 1), chernoff], check=True, capture_output=True)
call("export", run, "-o", "plain.parquet", "--compression", "none")
parts = [str(part) for part in trials.iterdir()]
for clutter in ".tmp-of-a-run-in-progress", "._" + os.path.basename(parts[0]), "desktop.ini":
    (trials / clutter).write_bytes(b"PAR1")

want, arrow = pq.read_table("study.parquet"), "study.feather"
assert all(field.type == type_of(field.name) for field in want.schema), want.schema
assert set(want["outcome"].to_pylist()) == {"decided", "max_steps", "zero_estimate"}
for schema in want.schema, feather.read_table(arrow).schema:
    assert json.loads(schema.metadata[b"chernoff"])["trials"] == want.num_rows
want = want.sort_by(ORDER)

exact = {"engine": "pyarrow"}
readers, scope = {name: pq.read_table(name) for name in ("snappy.parquet", "plain.parquet")}, {}
for line in lines_in("python"):
    if line.startswith("import"):
        exec(line, scope)
    else:
        readers[line] = eval(line, scope)
assert len(readers) > 10, "the page's lines were not found"
for reader, got in readers.items():
    if isinstance(got, pd.DataFrame):
        assert pd.api.types.is_integer_dtype(got.steps) and pd.api.types.is_bool_dtype(got.correct), reader
        got = pa.Table.from_pandas(got)
    else:
        got = pa.table(got.collect() if isinstance(got, pl.LazyFrame) else got)
        assert all(f.type == type_of(f.name) or f.name in TEXT for f in got.schema), (reader, got.schema)
    assert got.cast(want.schema).sort_by(ORDER).equals(want), reader

# Base R must find the right types, and count the same correct trials and nulls.
(read_in_r,) = (line for line in lines_in("r") if "read.csv" in line)
counts = 'cat(sum(trials$correct == TRUE), sum(is.na(trials$topology)), is.numeric(trials$beta), is.integer(trials$decision))'
said = subprocess.run(["Rscript", "-e", read_in_r, "-e", counts], check=True, capture_output=True, text=True).stdout
assert said == f"{sum(want['correct'].to_pylist())} {want['topology'].null_count} TRUE TRUE", said

# Filters use the files' statistics, and lose rows if those are wrong.
frame = pd.read_parquet(parts)
for column, value in ("protocol", "sct"), ("sensors", 11), ("erasure", 0.2), ("decision", 3), ("outcome", "zero_estimate"), ("steps", 400):
    count = (frame[column] == value).sum()
    assert count == ds.dataset(parts).count_rows(ds.field(column) == value) > 0, column
    assert count == duckdb.execute(f"select count(*) from read_parquet(?) where {column} = ?", [parts, value]).fetchall()[0][0]
for column in "beta", "decision", "llr_1":
    assert frame[column].isna().sum() == ds.dataset(parts).count_rows(ds.field(column).is_null()) > 0, column

summary = pd.read_csv(io.BytesIO(call("summarize", run, "--format", "csv")), **exact).set_index("cell").sort_index()
steps = frame.groupby("cell").steps
assert (steps.mean() == summary.mean_steps).all()
assert np.allclose(steps.sem(), summary.se_steps, rtol=1e-9)
assert ((~frame.correct).groupby(frame.cell).sum() == summary.errors).all()
print(f"{len(readers) + 1} readers agree on {want.num_rows} trials")

# A study that has gained columns still reads as one table.
GRID = "[grid]\nsensors = 2\ncost = 0.1\n"
TWO = "{ family = 'gaussian', mean = [[[0], [1]]] }\n"
for text in (
    f"model = {TWO}{GRID}protocol = 'dct'",
    f"model = {TWO}{GRID}protocol = ['dct', 'triggered']",
    f"models.Two = {TWO}models.Three = {{ family = 'poisson', rate = [[[1], [3], [6]]] }}\n"
    f"{GRID}protocol = ['dct', 'triggered']\nsnr_db = [-3, 0]",
):
    pathlib.Path("grown.toml").write_text("trials = 20\n" + text)
    call("run", "grown.toml", "--out", "grown")
call("run", "grown.toml", "--out", "whole")
call("export", "whole", "-o", "whole.parquet")
want = pq.read_table("whole.parquet").sort_by(ORDER)
assert want.column_names[-5:] == ["llr_3", "model", "contrast", "delta", "snr_db"], want.column_names
for got in (
    pa.Table.from_pandas(pd.read_parquet("grown/trials")),
    pq.read_table("grown/trials"),
    pa.table(duckdb.sql("from 'grown/trials/*.parquet'")),
):
    assert got.cast(want.schema).sort_by(ORDER).equals(want)
print(f"3 readers agree on the {want.num_rows} trials of a grown folder")
