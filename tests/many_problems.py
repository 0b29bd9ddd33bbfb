"""Checks many random problems as test_agreement.py checks a few, and counts the outcomes.

    python tests/many_problems.py 0:5000 --log problems.log

The log gets a line for each problem, with the command that repeats it. Seeds that it holds already
are counted and not run again. The exit status is 1 if any problem was silently wrong, or crashed.
"""

import argparse
import multiprocessing
import os
import signal
import sys
import time
import traceback
from collections import Counter
from functools import partial
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from agreement import AGREED, CRASHED, REFUSED, SILENT, WARNED, Verdict, verdict
from random_problems import trial

TOO_SLOW = "too slow"


class OutOfTime(BaseException):
    """No `except Exception` of the package may catch it."""


def _stop(*_):
    raise OutOfTime


def logged(seed, limit):
    started = time.process_time()
    signal.signal(signal.SIGPROF, _stop)
    try:
        signal.setitimer(signal.ITIMER_PROF, limit, 1)
        try:
            found = verdict(seed)
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
    except OutOfTime:
        found = Verdict(TOO_SLOW)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        found = Verdict(CRASHED, f"{error!r:.200} at {Path(place.filename).name}:{place.lineno}")
    seconds, detail = time.process_time() - started, " ".join(found.detail.split())
    return f"{seed}\t{found.outcome}\t{seconds:.2f}\t{trial(seed)}\t{detail}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("seeds", metavar="FIRST:STOP")
    parser.add_argument("--log", type=Path, required=True)
    parser.add_argument("--limit", type=float, default=90, help="CPU seconds for one problem")
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    flags = parser.parse_args()
    seeds = range(*map(int, flags.seeds.split(":")))
    flags.log.touch()
    done = {int(line.split("\t")[0]) for line in flags.log.read_text().splitlines()}
    # A fresh process now and then frees what SymPy has cached.
    with multiprocessing.Pool(flags.processes, maxtasksperchild=200) as pool:
        pending = [seed for seed in seeds if seed not in done]
        for line in pool.imap_unordered(partial(logged, limit=flags.limit), pending):
            with flags.log.open("a") as log:
                print(line, file=log)
    lines = (line.split("\t") for line in flags.log.read_text().splitlines())
    rows = [row for row in lines if int(row[0]) in seeds]
    counts = Counter(row[1] for row in rows)
    for outcome in (AGREED, WARNED, REFUSED, TOO_SLOW, SILENT, CRASHED):
        print(f"{outcome:10}{counts[outcome]:6}")
    print(f"{sum(float(row[2]) for row in rows) / len(rows):.2f} s of CPU for each problem")
    return int(bool(counts[SILENT] or counts[CRASHED]))


if __name__ == "__main__":
    sys.exit(main())
