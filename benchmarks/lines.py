"""Measures the one line on random problems. Usage: python benchmarks/lines.py [COUNT]

A third of the problems have no values, a third one value of each parameter, and a third a range.
Each line is typed into floats as it is printed, and held against converged numbers.
"""

import random
import statistics
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import count, islice
from pathlib import Path

import sympy as sp

import symbuckle as sb

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from random_problems import HELD, RANGES, TAPERS, Trial, trial

SPANS = RANGES | {"P": (0.1, 0.5), "angle": (0.1, 1)}
FURTHER = (
    ("beam-column", {"lateral": "1"}, ("a", "P")),
    ("post-buckling", {}, ("a", "angle")),
    ("vibration", {"shear": "100", "rotary": "1/400"}, ("a",)),
    ("beam", {"supports": "fork-fork", "warping": "W", "braces": ["lateral@1/2"]}, ("a", "W")),
    ("column", {"foundation": "k", "preload": "-T"}, ("a", "k", "T")),
)


def problem_of(seed: int, chance: random.Random) -> Trial:
    """Four in five are those of `make fuzz`, and the others are of the further kinds."""
    if seed % 5:
        return trial(seed)
    kind, inputs, names = chance.choice(FURTHER)
    inputs = {"supports": chance.choice(HELD), **inputs}
    return Trial(kind, chance.choice(TAPERS[:8]), inputs, None, {}, dict.fromkeys(names), 1)


def derivations() -> Iterator[tuple[str, sb.Derivation]]:
    """Those that are refused do not count."""
    for seed in count():
        drawn = problem_of(seed, chance := random.Random(seed))
        at = {
            name: sorted(round(chance.uniform(*SPANS[name]), 2) for _ in range(seed % 3))
            for name in drawn.at
        }
        with suppress(sb.SymbuckleError):
            derivation = sb.derive(drawn.problem(), at=at if seed % 3 else None)
            if at and all(row.reference for row in derivation.rows):
                yield f"{drawn.kind} {drawn.first!r} {drawn.inputs} {at}", derivation


def keeps_its_claim(derivation: sb.Derivation) -> bool:
    short = derivation.short
    symbols = {symbol.name: sp.Symbol(symbol.name) for symbol in derivation.parameters}
    load = sp.sympify(short["load"], symbols).subs(short["definitions"][::-1])
    function, (least, most) = sp.lambdify(list(symbols.values()), load, "math"), short.error
    rows = list(derivation.rows)
    if short.over.keys() == symbols.keys():
        chance = random.Random(0)
        inside = [{n: chance.uniform(*ends) for n, ends in short.over.items()} for _ in range(8)]
        with suppress(sb.SymbuckleError):
            rows += sb.derive(derivation.problem, "numeric", at=inside).rows
    errors = [function(*map(row.at.get, symbols)) / row.reference - 1 for row in rows]
    return all(least - 1e-6 <= error <= most + 1e-6 for error in errors)


def main(problems: int) -> None:
    origins, lengths, seconds = Counter[str](), {1: [], 2: [], 3: []}, []
    for name, derivation in islice(derivations(), problems):
        start = time.process_time()
        short = derivation.short
        seconds.append(time.process_time() - start)
        origins[short.origin if short else "none"] += 1
        if short:
            lengths[len(derivation.parameters)].append(len(short["load"]))
            if not keeps_its_claim(derivation):
                origins["broke its claim"] += 1
                name = f"BROKEN {name}"
        shown = short["load"] if short else derivation._result.why_no_line
        print(f"{seconds[-1]:.2f} s {name}: {shown}", file=sys.stderr)
    print(f"Of {problems} problems:", ", ".join(f"{n} {what}" for what, n in origins.items()))
    for (parameters, own), aim in zip(lengths.items(), (120, 170, 220), strict=True):
        print(
            f"With {parameters} parameter(s): median {statistics.median(own):.0f} characters, "
            f"longest {max(own)}, {sum(length <= aim for length in own)} of {len(own)} within {aim}"
        )
    print(f"Seconds for the line: median {statistics.median(seconds):.2f}, most {max(seconds):.1f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 300)
