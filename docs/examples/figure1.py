"""Redraw figure 1 from the records.   usage: figure1.py RUN_FOLDER OUT.png"""
import glob
import sys

import matplotlib.pyplot as plt
import pandas as pd


def main(run: str, out: str) -> None:
    trials = pd.read_parquet(glob.glob(f"{glob.escape(run)}/trials/part-*.parquet")).query("cost >= 1e-4")
    trials["risk"] = trials.cost * trials.steps + ~trials.correct  # the error cost is 1
    # Average within each instance first, so that the band holds the spread between them.
    by_instance = trials.groupby(["sensors", "cost", "instance"]).risk.mean()
    points = by_instance.groupby(["sensors", "cost"]).agg(["mean", "sem"]).reset_index()

    for sensors, line in points.groupby("sensors"):
        plt.loglog(line.cost, line["mean"], "o-", label=f"L = {sensors}")
        plt.fill_between(line.cost, line["mean"] - 2 * line["sem"], line["mean"] + 2 * line["sem"], alpha=0.2)
    plt.xlabel("cost of a step, c")
    plt.ylabel("risk")
    plt.legend()
    plt.savefig(out, dpi=150)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
