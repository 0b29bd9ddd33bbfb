"""Prints the tables of docs/speed.md. Usage: python benchmarks/run.py [SECTION...]

Each time is the least of several runs. Derivations run in fresh processes.
"""

import json
import math
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
import sympy as sp

import symbuckle as sb

HERE = Path(__file__).parent
ORDERS = {
    "exponential": (6, 24),
    "cone": (3, 20),
    "wedge": (3, 10),
    "double-taper": (3, 5),
    "classical": (3, 9),
}
PATIENCE = 60
Line = Iterable[object]


def output_of(*command: object) -> str:
    arguments = [str(part) for part in command]
    options = {"capture_output": True, "text": True, "timeout": PATIENCE}
    return subprocess.run(arguments, check=True, **options).stdout


def in_python(tool: str, workload: str, order: int, *flags: str) -> dict:
    return json.loads(
        output_of(sys.executable, HERE / "workloads.py", tool, workload, order, *flags)
    )


def in_maxima(workload: str, order: int) -> dict:
    script = f'load("{HERE / "peer.mac"}")$ run("{workload}", {order})$'
    _, seconds, roots = (
        output_of("maxima", "--very-quiet", f"--batch-string={script}")
        .splitlines()[-1]
        .split(" ", 2)
    )
    return {"seconds": float(seconds), "root": min(r for r in json.loads(roots) if r > 0)}


def least(measure: Callable[..., dict], *arguments: object, runs: int) -> float:
    return min(measure(*arguments)["seconds"] for _ in range(runs))


def timed(work: Callable[..., object], *arguments: object) -> dict:
    start = time.perf_counter()
    work(*arguments)
    return {"seconds": time.perf_counter() - start}


def peers() -> Iterator[Line]:
    if not shutil.which("maxima"):
        sys.exit(
            "this benchmark needs Maxima; on Debian or Ubuntu: apt install maxima maxima-share"
        )
    yield "workload", "order", "symbuckle", "Maxima", "ratio", "plain SymPy", "ratio"
    higher = []
    for workload, (low, high) in ORDERS.items():
        for order in (low, high):
            root = in_python("symbuckle", workload, order, "--root")["root"]
            ours = least(in_python, "symbuckle", workload, order, runs=7)
            _agree(root, in_maxima(workload, order))
            maxima = least(in_maxima, workload, order, runs=3)
            plain = _plain_sympy(workload, order, root, ours) if order == low else ("not run", "")
            higher += [maxima / ours] if order == high else []
            yield (
                workload,
                order,
                f"{1000 * ours:.1f} ms",
                f"{maxima:.2f} s",
                f"{maxima / ours:.1f}",
                *plain,
            )
    yield "geometric mean", "higher", "", "", f"{statistics.geometric_mean(higher):.1f}", "", ""


def _plain_sympy(workload: str, order: int, root: float, ours: float) -> tuple[str, str]:
    try:
        _agree(root, in_python("sympy", workload, order, "--root"))
    except subprocess.TimeoutExpired:
        return f"over {PATIENCE} s", f"over {PATIENCE / ours:.0f}"
    seconds = least(in_python, "sympy", workload, order, runs=3)
    return f"{seconds:.2f} s", f"{seconds / ours:.0f}"


def _agree(root: float, peer: dict) -> None:
    if not math.isclose(root, peer["root"], rel_tol=1e-9):
        sys.exit(f"the roots differ: {root} here, and {peer['root']} by a peer")


def growth() -> Iterator[Line]:
    yield "workload", "order", "time", "peak memory", "terms"
    for workload in ORDERS:
        for order in (5, 10, 20, 30, 60):
            best = min(
                (in_python("symbuckle", workload, order) for _ in range(3)),
                key=lambda run: run["seconds"],
            )
            yield (
                workload,
                order,
                f"{best['seconds']:.3f} s",
                f"{best['megabytes']:.0f} MB",
                best["terms"] or "no closed form",
            )
            if not best["terms"]:
                break


def commands() -> Iterator[Line]:
    command = [sys.executable, "-m", "symbuckle"]
    main_job = ["(1-a*x)*(1-b*x)**3", "--at", "a=0.2", "--at", "b=0.2,0.4,0.6"]
    runs = {
        "importing SymPy": [sys.executable, "-c", "import sympy"],
        "`--help`": [*command, "--help"],
        "order 3 of exp(-ax), one row": [*command, "column", "exp(-a*x)", "--at", "a=0.5"],
        "order 3 of (1-ax)(1-bx)³, three rows": [*command, "column", *main_job],
        "a sweep of 1,000 values": [*command, "column", "exp(-a*x)", "--at", "a=0:2:1000"],
    }
    # In turns, so that a busy spell of the machine falls on all of them.
    rounds = [
        {name: timed(output_of, *run)["seconds"] for name, run in runs.items()} for _ in range(7)
    ]
    best = {name: min(times[name] for times in rounds) for name in runs}
    yield "command", "time", "times SymPy's import"
    yield from (
        (name, f"{t:.2f} s", f"{t / best['importing SymPy']:.2f}") for name, t in best.items()
    )


def functions() -> Iterator[Line]:
    yield "a million values", "`lambdify()`", "SymPy's, `cse=True`", "ratio"
    for law, method, ranges in [
        ("exp(-a*x)", sb.GeneralizedVIM(1), {"a": (0.5, 2)}),
        ("exp(-a*x)", sb.GeneralizedVIM(3), {"a": (0.5, 2)}),
        ("(1-a*x)**4", sb.GeneralizedVIM(3), {"a": (0.2, 0.8)}),
        ("(1-a*x)**3", sb.GeneralizedVIM(3), {"a": (0.3, 0.8)}),
        ("(1-a*x)**3", sb.GeneralizedVIM(4), {"a": (0.4, 0.8)}),
        ("(1-a*x)*(1-b*x)**3", sb.GeneralizedVIM(3), {"a": (0.1, 0.3), "b": (0.6, 0.8)}),
        ("exp(-a*x)", sb.Bounds(6), {"a": (1, 2)}),
        ("exp(-a*x)", sb.GeneralizedVIM(3), {"a": (0.001, 0.05)}),
    ]:
        derivation = sb.derive(sb.Column(law), method)
        values = [np.linspace(*span, 1_000_000) for span in ranges.values()]
        plain = sp.lambdify(derivation.parameters, derivation.load, cse=True)
        with np.errstate(all="ignore"):
            ours, theirs = (
                least(timed, f, *values, runs=5) for f in (derivation.lambdify(), plain)
            )
        spans = ", ".join(f"{name} from {low} to {high}" for name, (low, high) in ranges.items())
        yield (
            f"`{law}`, {method.name} {method.order}, {spans}",
            f"{ours:.3f} s",
            f"{theirs:.3f} s",
            f"{ours / theirs:.1f}",
        )


if __name__ == "__main__":
    sections = {section.__name__: section for section in (peers, growth, commands, functions)}
    for name in sys.argv[1:] or sections:
        for number, line in enumerate(map(list, sections[name]())):
            print(f"| {' | '.join(map(str, line))} |", flush=True)
            if not number:
                print("|---" * len(line) + "|")
        print()
