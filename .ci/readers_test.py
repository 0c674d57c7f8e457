"""Read a run and its exports with pyarrow, pandas, polars and DuckDB.

usage: readers_test.py CHERNOFF RUN_FOLDER
"""
import io
import json
import pathlib
import subprocess
import sys

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.feather as feather
import pyarrow.parquet as pq

chernoff, run = sys.argv[1], pathlib.Path(sys.argv[2])
trials, ORDER = run / "trials", [("cell", "ascending"), ("trial", "ascending")]
TEXT = {"cell", "protocol", "policy", "fusion", "topology", "weights", "outcome"}
REAL = {"cost", "log_inv_cost", "beta", "erasure", "llr_1", "llr_2", "llr_3"}


def call(*args):
    return subprocess.run([chernoff, *args], check=True, capture_output=True).stdout


def type_of(name):
    if name in TEXT:
        return pa.string()
    return pa.float64() if name in REAL else pa.bool_() if name in ("correct", "truncated") else pa.int64()


parquet, arrow, csv = (run / f"all.{extension}" for extension in ("parquet", "arrow", "csv"))
for path in parquet, arrow, csv:
    call("export", run, "-o", path)
(trials / ".tmp-of-a-run-in-progress").write_bytes(b"PAR1")

want = pq.read_table(parquet)
assert all(field.type == type_of(field.name) for field in want.schema), want.schema
assert set(want["outcome"].to_pylist()) == {"decided", "max_steps", "zero_estimate"}
for schema in want.schema, feather.read_table(arrow).schema:
    assert json.loads(schema.metadata[b"chernoff"])["trials"] == want.num_rows
want = want.sort_by(ORDER)

exact = {"engine": "pyarrow"}  # the default parser of older releases loses a last digit
readers = {
    "pyarrow, dataset": ds.dataset(trials).to_table(),
    "pyarrow, arrow": feather.read_table(arrow),
    "pandas, dataset": pd.read_parquet(trials),
    "pandas, parquet": pd.read_parquet(parquet),
    "pandas, arrow": pd.read_feather(arrow),
    "pandas, csv": pd.read_csv(csv, **exact),
    "polars, dataset": pl.read_parquet(trials / "*.parquet").to_arrow(),
    "polars, parquet": pl.read_parquet(parquet).to_arrow(),
    "polars, arrow": pl.read_ipc(arrow).to_arrow(),
    "polars, csv": pl.read_csv(csv, infer_schema_length=None).to_arrow(),
    "duckdb, dataset": pa.table(duckdb.read_parquet(str(trials / "*.parquet"))),
    "duckdb, parquet": pa.table(duckdb.read_parquet(str(parquet))),
    "duckdb, csv": pa.table(duckdb.read_csv(str(csv), sample_size=-1)),
}
for reader, got in readers.items():
    if isinstance(got, pd.DataFrame):
        assert got.steps.dtype == np.int64 and got.correct.dtype == bool, reader
        got = pa.Table.from_pandas(got)
    else:
        assert all(f.type == type_of(f.name) or f.name in TEXT for f in got.schema), (reader, got.schema)
    assert got.cast(want.schema).sort_by(ORDER).equals(want), reader

# Filters use the files' statistics, and lose rows if those are wrong.
frame = pd.read_parquet(trials)
for column, value in ("protocol", "sct"), ("sensors", 11), ("erasure", 0.2), ("decision", 3), ("outcome", "zero_estimate"), ("steps", 400):
    count = (frame[column] == value).sum()
    assert count == ds.dataset(trials).count_rows(ds.field(column) == value) > 0, column
    assert count == duckdb.execute(f"select count(*) from read_parquet(?) where {column} = ?", [str(trials / "*.parquet"), value]).fetchone()[0]
for column in "beta", "decision", "llr_1":
    assert frame[column].isna().sum() == ds.dataset(trials).count_rows(ds.field(column).is_null()) > 0, column

summary = pd.read_csv(io.BytesIO(call("summarize", run, "--format", "csv")), **exact).set_index("cell").sort_index()
steps = frame.groupby("cell").steps
assert (steps.mean() == summary.mean_steps).all()
assert np.allclose(steps.sem(), summary.se_steps, rtol=1e-9)
assert ((~frame.correct).groupby(frame.cell).sum() == summary.errors).all()
print(f"{len(readers)} readers agree on {want.num_rows} trials")
