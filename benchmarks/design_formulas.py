"""Holds design formulas to their targets of error, length and processor time.

Run it from the project's folder: python -m benchmarks.design_formulas [WORD]
With a word, only the cases whose names hold it are run.
"""

import json
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from symbuckle import Column, DesignFormula, derive

SUPPORTS = ("clamped-free", "pinned-pinned", "clamped-pinned", "clamped-clamped", "clamped-sliding")
TAPERS = ("1-a*x", "(1-a*x)**2", "(1-a*x)**3", "(1-a*x)**4", "exp(-a*x)")
TUBE = "(1-a*x)**4 - (0.9-a*x)**4"


@dataclass(frozen=True)
class Case:
    name: str
    column: Column
    over: dict[str, tuple[float, float]]
    tolerance: float
    characters: int
    seconds: float
    terms: int = 99


def cases() -> Iterator[Case]:
    for ends in SUPPORTS:
        for law in TAPERS:
            over = {"a": (0, 2 if "exp" in law else 0.8)}
            yield Case(f"handbook: {law}, {ends}", Column(law, ends), over, 0.001, 80, 10, terms=3)
    for ends in SUPPORTS:
        yield Case(f"tube, {ends}", Column(TUBE, ends), {"a": (0, 0.7)}, 0.002, 80, 10)
    for ends, springs in (
        ("pinned-pinned", ["rotation@0=k", "rotation@1=k"]),
        ("pinned-pinned", ["rotation@0=k"]),
        ("clamped-free", ["rotation@1=k"]),
        ("clamped-free", ["lateral@1=k"]),
    ):
        column = Column(1, ends, springs=springs)
        yield Case(f"spring {' '.join(springs)}, {ends}", column, {"k": (0, 100)}, 0.002, 80, 10)
    for ends in SUPPORTS:
        column, over = Column("(1-a*x)*(1-b*x)**3", ends), {"a": (0, 0.7), "b": (0, 0.7)}
        yield Case(f"two tapers, {ends}", column, over, 0.005, 130, 60)


def run(case: Case) -> bool:
    """Prints one line. The stated error is also compared with the reference at random points."""
    chance = np.random.default_rng(0)
    at = [{name: chance.uniform(*ends) for name, ends in case.over.items()} for _ in range(20)]
    start = time.process_time()
    result = derive(case.column, DesignFormula(case.over), tolerance=case.tolerance, at=at)
    seconds = time.process_time() - start
    data = json.loads(result.json())
    text, guarantee = data["formula"]["load"], data["guarantee"]
    low, high = guarantee["error"]
    met = (
        guarantee["proved"]
        and max(-low, high) <= case.tolerance
        and all(low <= row["error"] <= high for row in data["rows"])
        and len(text) <= case.characters
        and guarantee["terms"] <= case.terms
        and seconds <= case.seconds
    )
    print(
        f"{'ok  ' if met else 'MISS'} {case.name:50} {100 * low:+.3f}% {100 * high:+.3f}% "
        f"{guarantee['terms']} terms {len(text):3} characters {seconds:4.1f} s  {text}",
        flush=True,
    )
    return bool(met)


if __name__ == "__main__":
    word = sys.argv[1] if sys.argv[1:] else ""
    outcomes = [run(case) for case in cases() if word in case.name]
    sys.exit(not all(outcomes))
