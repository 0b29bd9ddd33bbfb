"""Holds all that a derivation hands over against a reference: the table, the printed formulas in
doubles, the claims beside them, and the exported function.

The reference is of the problem with the numbers typed into its text, so that it shares no
parameter, unit form or special case with the method.
"""

import json
import math
import random
import warnings
from functools import cache
from typing import NamedTuple

from calculator import inside, lowest_root, typed
from random_problems import VALUES, trial

import symbuckle as sb
from symbuckle.derivation.rows import Point
from symbuckle.methods import named_method
from symbuckle.problems.sweep import Case

AGREED, WARNED, REFUSED, SILENT, CRASHED = "agreed", "warned", "refused", "SILENT", "CRASHED"
DIGITS, ROUGHLY = 2e-6, 0.01  # The table has seven digits, and a default order promises 1%.
CONVERGED = ("exact", "numeric")
# The warnings that may excuse a wrong number. One on how the input was read does not.
NO_EXCUSE = {"reading", "slip", "uniform", "lost-digits"}


class Verdict(NamedTuple):
    outcome: str
    detail: str = ""


def verdict(seed):
    case = trial(seed)
    try:
        method = named_method(case.method, **case.options)
        derivation = sb.derive(case.problem(), method, at=case.at, modes=case.modes)
        check = Check(case, derivation, random.Random(seed))
        faults = list(check.faults())
    except sb.SymbuckleError as error:
        return Verdict(REFUSED, str(error))
    if faults:
        return Verdict(SILENT, "; ".join(faults))
    return Verdict(WARNED, ", ".join(sorted(check.warned))) if check.warned else Verdict(AGREED)


def differ(found, true, tolerance=DIGITS):
    return found is None or not abs(found - true) <= tolerance * abs(true)


class Check:
    def __init__(self, case, derivation, chance):
        self.case, self.derivation, self.chance = case, derivation, chance
        self.data = json.loads(derivation.json())
        self.warned = set(self.data["warning_codes"])
        self.is_excused = bool(self.warned - NO_EXCUSE)
        self._references = cache(self._fresh_references)

    def faults(self):
        str(self.derivation)
        at, (row,) = self.case.at, self.data["rows"]
        yield from self._table(row, self.references(at))
        yield from self._printed(at, row["value"], row["upper"])
        try:
            function = self.derivation.lambdify()
        except sb.SymbuckleError:
            function = None
        if function and row["value"]:
            found, did_warn = self._called(function, at)
            # Where its formula does not hold, a function may fall back on converged numbers.
            right = (row["value"], *self.references(at)[:1])
            if math.isnan(found) or (all(differ(found, r) for r in right) and not did_warn):
                yield f"the function gives {found}, and the table {row['value']}"
        for values in (at, *self._other_values()):
            if true := self.references(values):
                yield from self._claims(values, true[0])
                if function and values is not at:
                    yield from self._function(function, values, true[0])

    def references(self, values):
        """Empty where the member is unsound, or where the reference does not settle."""
        return self._references(tuple(values.items()))

    def _fresh_references(self, items):
        try:
            found = Point(self.case.problem(dict(items)), Case({}, {}), self.case.modes).reference
        except sb.SymbuckleError:
            return ()
        return found.loads if found.change < DIGITS / 10 else ()

    def _other_values(self):
        """An end and an inner place of any range that is claimed, and values that people type."""
        at, claim = self.case.at, self.data.get("guarantee") or self.data["accurate"]
        if at and claim and claim["over"].keys() <= at.keys():
            yield at | {name: self.chance.choice(ends) for name, ends in claim["over"].items()}
            yield at | {name: self._between(*ends) for name, ends in claim["over"].items()}
        if at:
            yield {name: self.chance.choice(VALUES[name]) for name in at}

    def _between(self, low, high):
        return min(max(float(f"{self.chance.uniform(low, high):.3g}"), low), high)

    def _table(self, row, true):
        if not true:
            return
        if row["upper"] and not row["lower"] * (1 - 1e-8) <= true[0] <= row["upper"] * (1 + 1e-8):
            yield f"the bounds {row['lower']} and {row['upper']} miss {true[0]}"
        if self.is_excused:
            return
        tolerance = DIGITS if self.data["method"] in CONVERGED else ROUGHLY
        for key, allowed in (("values", tolerance), ("references", DIGITS)):
            pairs = zip(row[key], true, strict=False)
            if len(row[key]) < len(true) or any(differ(*pair, allowed) for pair in pairs):
                yield f"the table has the {key} {row[key]} for {true}"

    def _holds(self, conditions, values):
        formula = None if self.data["integrals"] else self.data["formula"]
        definitions = formula["definitions"] if formula else ()
        return all(typed(condition, definitions, **values) == 1 for condition in conditions)

    def _typed(self, values, key="load"):
        """What a reader gets who follows the advice, or None if told that there is nothing."""
        data = self.data
        if data["integrals"] or not self._holds(data["conditions"], values):
            return None
        lost = data["lost_digits"]["formula"]
        if lost and lost["instead"] and inside(lost["instead"]["over"], **values):
            return typed(lost["instead"][key], **values)
        if is_stated(lost, values):
            return None
        if data["formula"]:
            return typed(data["formula"][key], data["formula"]["definitions"], **values)
        if not data["coefficients"]:
            return None
        root = lowest_root(data["coefficients"], **values)
        return root ** (1 / self.derivation.problem.unknown.power)

    def _printed(self, values, load, upper=None):
        for key, wanted in (("load", load), ("upper", upper)):
            found = self._typed(values, key) if wanted else None
            if found is not None and differ(found, wanted):
                yield f"at {values} the printed {key} gives {found} for {wanted}"
        formula = self.data["formula"]
        if values is self.case.at and load and formula and not self.data["integrals"]:
            found = typed(formula["load"], formula["definitions"], **values)
            is_lost = differ(found, load) and self._holds(self.data["conditions"], values)
            if is_lost and "lost-digits" not in self.warned:
                yield f"no warning that the formula gives {found} for {load}"

    def _claims(self, values, true):
        found, exact = self._typed(values), self.data["exact"]
        accurate, guarantee = self.data["accurate"], self.data.get("guarantee")
        is_claimed = accurate and inside(accurate["over"], **values)
        if found is not None and is_claimed and differ(found, true, ROUGHLY):
            yield f"at {values}, in the range within 1%, the formula gives {found} for {true}"
        if found is not None and is_guaranteed(guarantee, values):
            low, high = guarantee["error"]
            if not low - DIGITS <= found / true - 1 <= high + DIGITS:
                yield f"at {values} the formula with a stated error gives {found} for {true}"
        if exact and exact["load"] and self._holds(exact["conditions"], values):
            constants = [pair for pair in exact["definitions"] if pair[1][0].isdigit()][:1]
            found = typed(exact["load"], constants, **values)
            if differ(found, true) and not is_stated(self.data["lost_digits"]["exact"], values):
                yield f"at {values} the exact formula gives {found} for {true}"

    def _function(self, function, values, true):
        found, did_warn = self._called(function, values)
        method, is_default = self.data["method"], "order" not in self.case.options
        if did_warn:
            return
        if method in CONVERGED and differ(found, true):
            yield f"at {values} the function gives {found} for {true}"
        if math.isnan(found) or method in CONVERGED or not differ(found, true, 1e-9):
            return
        if method == "bounds" and found > true * (1 + 1e-8):
            yield f"at {values} the function's lower bound {found} is above {true}"
        if is_default and self.data["order"] and differ(found, true, ROUGHLY):
            yield f"at {values} the function gives {found} for {true}, and no warning"
        # A formula is tried in the range that is claimed, and else only around the user's values.
        accurate = self.data["accurate"]
        is_around = all(abs(v) <= 10 * max(1, self.case.at[name]) for name, v in values.items())
        if inside(accurate["over"], **values) if accurate else is_around:
            yield from self._printed(values, found)

    def _called(self, function, values):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = float(function(**values))
        did_warn = any(issubclass(warning.category, UserWarning) for warning in caught)
        if did_warn and values is self.case.at:
            self.warned.add("function")
        return found, did_warn


def is_guaranteed(guarantee, values):
    if not (guarantee and guarantee["error"]):
        return False
    fixed = {name: (size, size) for name, size in guarantee["fixed"].items()}
    return inside(guarantee["over"] | fixed, **values)


def is_stated(lost, values):
    return bool(lost) and (not lost["where"] or any(inside(z, **values) for z in lost["where"]))
