"""Random problems of every kind, from a seed.

`drawn` gives a valid problem with one parameter `a`, for timings. `trial` gives a problem, a method
and values, and leans on what people type and what breaks code, so some of its problems are refused.
"""

import random
import re
from typing import NamedTuple

import symbuckle as sb

TAPERS = (
    *("1-a*x", "(1-a*x)^2", "(1-a*x)^3", "(1-a*x)^4", "exp(-2*a*x)", "1+a*x^2", "sqrt(1-a*x)"),
    *("1+a*sin(pi*x)", "1 until 0.4, a", "1 until a, 2", "1/(1+a*x)", "(1-a*x)*(1+x)^3"),
)
HELD = ("c-f", "f-c", "p-p", "c-p", "p-c", "c-c", "c-g", "g-p")
FLAGS = {"springs": "spring", "hinges": "hinge", "props": "prop", "point_masses": "point-mass"}
FLAGS["loads"] = "load"


class Drawn(NamedTuple):
    kind: str
    first: str
    inputs: dict
    a: float

    @property
    def problem(self):
        return getattr(sb, self.kind.capitalize())(self.first, **self.inputs)


def drawn(seed):
    chance = random.Random(seed)
    kind = chance.choice(["column"] * 4 + ["vibration"] * 3 + ["beam"] * 2 + ["equation"])
    first, inputs = globals()[f"_{kind}"](chance, chance.choice(TAPERS))
    return Drawn(kind, first, inputs, round(chance.uniform(0.05, 0.85), 2))


def command_line(case):
    return [case.kind, case.first, "--at", f"a={case.a}", *_flags(case.inputs)]


def _flags(inputs):
    for name, value in inputs.items():
        for item in value if isinstance(value, list) else [value]:
            yield from (f"--{FLAGS.get(name, name).replace('_', '-')}", str(item))


def _size(chance, low, high):
    return f"{10 ** chance.uniform(low, high):.2g}"


def _bending(chance):
    """Supports that hold the member by themselves, and at times something more."""
    places = chance.sample(["0.15", "1/3", "0.5", "0.62", "0.9"], 4)
    options = {
        "springs": [
            f"{chance.choice(['lateral', 'rotation'])}@{place}={_size(chance, -3, 14)}"
            for place in chance.sample([places[0], "0", "1"], chance.randint(1, 2))
        ],
        "hinges": [f"{places[1]}={_size(chance, -1, 4)}"],
        "props": [places[2]],
        "foundation": _size(chance, -2, 4),
        "preload": f"-{_size(chance, -2, 2)}*(1+x)",
    }
    return {"supports": chance.choice(HELD), **_some(chance, options)}


def _some(chance, options):
    return {name: value for name, value in options.items() if chance.random() < 0.25}


def _column(chance, taper):
    options = {
        "axial": chance.choice(["1-x/2", "1+x", "2 until 0.7, 1", "1-1.5*x"]),
        "shear": _size(chance, 2, 5),
    }
    inputs = _bending(chance) | _some(chance, options)
    if "shear" in inputs:
        inputs["shear_model"] = chance.choice(["engesser", "haringx"])
    return taper, inputs


def _vibration(chance, taper):
    options = {
        "mass": chance.choice(["1-a*x", "(1-a*x)^2", "1+x", _size(chance, -3, 3)]),
        "point_masses": [f"{chance.choice(['0.25', '0.8', '1'])}={_size(chance, -3, 3)}"],
        "supports": chance.choice(["f-f", "p-f", "g-f"]),
    }
    return taper, _bending(chance) | _some(chance, options)


def _beam(chance, taper):
    forked = chance.random() < 0.5
    moments = ["1", "x*(1-x)", "1-2*x"] if forked else ["1-x", "(1-x)^2"]
    inputs = {"supports": "fork-fork" if forked else "c-f", "moment": chance.choice(moments)}
    options = {"torsion": _size(chance, -3, 3), "warping": _size(chance, -3, 0)}
    return taper, inputs | _some(chance, options)


def _equation(chance, _):
    law, size = chance.choice(TAPERS[:8]), _size(chance, -2, 2)
    text, conditions = chance.choice(
        [
            (f"(({law}) w')' + P w = 0", f"w(0) = 0, w'(1) + {size} w(1) = 0"),
            (f"(({law}) w'')'' + P w'' + {size} w = 0", "w(0)=w'(0)=w(1)=w''(1)=0"),
            (f"w'' + w' + P^2 ({law}) w = 0", "w(0) = w(1) = 0"),
        ]
    )
    return text, {"conditions": conditions}


# What each parameter may be: `a` tapers, `n` is a power, `s` a position, `k` a spring or a
# foundation, `r` a ratio of two sizes, `T` a tension and `W` a warping stiffness.
VALUES = {
    "a": (0, 0.001, 0.01, 0.1, 0.1, 0.2, 0.25, 0.3, 0.5, 0.5, 0.75, 0.8, 0.9, 0.99, -0.5, -1),
    "n": (0, 0.5, 1, 1.5, 2, 3, 4),
    "s": (0, 0.01, 0.1, 0.25, 0.25, 0.5, 0.5, 0.5, 0.75, 0.9, 1),
    "k": (0, 0.01, 1, 10, 50, 100, 1000, 1e6),
    "r": (0.01, 0.1, 0.5, 1, 2, 4, 10, 100),
    "T": (0, 1, 10, 100, 1500, 10000),
    "W": (0, 0.0005, 0.01, 0.1, 1),
}
LAWS = (
    *("1", "1", "1", "1-a*x", "1-a*x", "(1-a*x)^2", "(1-a*x)^3", "(1-a*x)^4", "(1-a*x)^n"),
    *("exp(-a*x)", "exp(-12*a*x)", "1+a*x^2", "sqrt(1-a*x)", "1/(1+a*x)", "1+a*sin(pi*x)"),
    *("1 until s, 3", "1 until 0.5, r", "r until s, 1", "1 until 0.25, 2 until 0.75, 1"),
    "1 until 0.5, 1-a*x",
)
PLACES = ("0.25", "0.5", "0.5", "0.75", "s")  # So few that they often coincide.
METHODS = (
    *(None, None, None, "gvim", "gvim", "gvim", "bounds", "bounds", "exact", "exact", "exact"),
    *("numeric", "numeric", "vim", "hpm", "picard", "bessel"),
)
SLOW = (("design", 0.03), ("perturbation", 0.08))  # These methods share the first 8% of the draws.
RANGES = {"a": (0, 0.8), "n": (1, 3), "s": (0.1, 0.9), "k": (0, 100), "r": (0.5, 4)}
RANGES |= {"T": (0, 100), "W": (0.01, 1)}


class Trial(NamedTuple):
    kind: str
    first: str
    inputs: dict
    method: str | None
    options: dict
    at: dict
    modes: int

    def problem(self, values=None):
        """With `values`, the problem as it reads with those numbers typed into its text."""

        def typed(given):
            if isinstance(given, list):
                return list(map(typed, given))
            for name, value in (values or {}).items():
                given = re.sub(rf"\b{name}\b", f"({value!r})", given)
            return given

        inputs = {name: typed(given) for name, given in self.inputs.items()}
        return getattr(sb, self.kind.title().replace("-", ""))(typed(self.first), **inputs)

    def __str__(self):
        options = {"method": self.method or [], **self.options, "modes": self.modes}
        options["at"] = [f"{name}={value}" for name, value in self.at.items()]
        words = ["symbuckle", self.kind, self.first, *_flags(self.inputs | options)]
        return " ".join(
            word if re.fullmatch(r"[\w.=@:-]+", word) else f'"{word}"' for word in words
        )


def trial(seed):
    chance = random.Random(seed)
    share = chance.random()
    method = next((name for name, below in SLOW if share < below), None) or chance.choice(METHODS)
    kind = chance.choice(["column"] * 4 + ["vibration"] * 3 + ["beam"] * 2 + ["equation"])
    # These methods take few problems, and the default is slow on a crowded one.
    crowding = {"bessel": 0.02, "picard": 0.05, "vim": 0.1, "hpm": 0.1, None: 0.1}.get(method, 0.2)
    kind = "column" if method in ("bessel", "picard") and chance.random() < 0.8 else kind
    laws = LAWS[:15] if method in ("bessel", "vim", "hpm") else LAWS
    if method == "exact" and kind != "column":  # Few tapers have an exact solution there.
        laws = ("1", "1", "(1-a*x)^4", *LAWS[15:19])
    while True:
        first, inputs = _TYPED[kind](chance, chance.choice(laws), crowding)
        names = [name for name in VALUES if re.search(rf"\b{name}\b", f"{first} {inputs}")]
        if len(names) in {"design": (1,), "perturbation": (1, 2)}.get(method, (0, 1, 2)):
            break
    options = {}
    if method == "design":
        options = {"over": ["{}={}:{}".format(names[0], *RANGES[names[0]])], "tolerance": 0.02}
    elif method in ("gvim", "bounds", "vim", "hpm", "picard") and chance.random() < 0.85:
        options = {"order": chance.randint(1, 5 if method in ("gvim", "bounds") else 3)}
    at = {
        name: chance.choice(RANGES[name] if "over" in options else VALUES[name]) for name in names
    }
    modes = 2 if method in ("gvim", "exact", "numeric") and chance.random() < 0.2 else 1
    return Trial(kind, first, inputs, method, options, at, modes)


def _one_of_each(chance, share, **options):
    return {name: chance.choice(some) for name, some in options.items() if chance.random() < share}


def _held(chance, share):
    way, place = chance.choice(["lateral", "rotation"]), chance.choice([*PLACES, "0", "1"])
    return {"supports": chance.choice(HELD)} | _one_of_each(
        chance,
        share,
        springs=[[f"{way}@{place}={size}"] for size in ("k", "k", "10", "1e9")],
        hinges=[[f"{chance.choice(PLACES)}={size}"] for size in ("k", "5")],
        props=[[place] for place in PLACES],
        foundation=["k", "100"],
        preload=["-T", "-T", "-T*(1-x)", "1"],
    )


def _typed_column(chance, law, share):
    axial = ["1-x", "1+x", "2 until 0.5, 1", "1-2*x", "1 until s, 0"]
    return law, _held(chance, share) | _one_of_each(chance, share, axial=axial, shear=["100*r"])


def _typed_vibration(chance, law, share):
    return law, _held(chance, share) | _one_of_each(
        chance,
        1.5 * share,
        mass=["1-a*x", "(1-a*x)^2", "r", "1 until 0.5, r"],
        point_masses=[[f"{place}={size}"] for place in (*PLACES, "1") for size in ("r", "1")],
        supports=["f-f", "p-f", "g-f"],
    )


def _typed_beam(chance, law, share):
    forked = chance.random() < 0.5
    inputs = {"supports": "fork-fork" if forked else "c-f"}
    if chance.random() < 0.4:
        inputs["loads"] = [chance.choice(["uniform", "point@s", "point@0.5"])]
        inputs |= _one_of_each(chance, 2 * share, height=["0.1", "-0.1", "a/4"])
    else:
        inputs["moment"] = chance.choice(["1", "x*(1-x)", "1-2*x"] if forked else ["1", "1-x"])
    return law, inputs | _one_of_each(chance, 2 * share, torsion=["1", "r"], warping=["W"])


def _typed_equation(chance, law, _):
    law = law if "until" not in law else "1"
    text, conditions = chance.choice(
        [
            (f"(({law}) w')' + P w = 0", "w(0) = 0, w'(1) + k w(1) = 0"),
            (f"(({law}) w'')'' + P w'' + k w = 0", "w(0)=w'(0)=w(1)=w''(1)=0"),
            (f"w'' + w' + P^2 ({law}) w = 0", "w(0) = w(1) = 0"),
            (f"({law}) w'' + (P - T) w = 0", "w'(0) = w(1) = 0"),
        ]
    )
    return text, {"conditions": conditions}


_TYPED = {
    "column": _typed_column,
    "vibration": _typed_vibration,
    "beam": _typed_beam,
    "equation": _typed_equation,
}
