"""The papers' tables. `printed` is the paper's own figure, `recomputed` the same method by an
independent program, and `true` a converged Rayleigh-Ritz eigenvalue.
The last two have nine digits."""

import csv
from pathlib import Path

import pytest

import symbuckle as sb

NINE_DIGITS = 1e-7


def rows(name):
    with Path(__file__).with_name(f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def groups(name):
    """The rows of each derivation."""
    found = {}
    for row in rows(name):
        key = " ".join(row[column] for column in ("stiffness", "ends", "method", "order", "terms"))
        found.setdefault(key, []).append(row)
    return [pytest.param(group, id=key) for key, group in found.items()]


def check(group, member, method, power=1):
    """A value that the paper quotes as exact is checked against the reference alone."""
    first = group[0]
    at = [dict(pair.split("=") for pair in row["at"].split()) for row in group]
    exact = first["method"] == "exact"
    problem = member(first["stiffness"], first["ends"])
    derivation = sb.derive(problem, sb.Bounds(1) if exact else method(first), at=at)
    for row, found in zip(group, derivation.rows, strict=True):
        assert found.reference**power == pytest.approx(float(row["true"]), rel=NINE_DIGITS)
        load = found.reference if exact else found.load
        if row["recomputed"] == "none":
            assert load is None
        else:
            assert load**power == pytest.approx(float(row["recomputed"]), rel=NINE_DIGITS)
