"""Random problems of every kind, from a seed. Each is valid, and has one parameter `a`."""

import random
from typing import NamedTuple

import symbuckle as sb

TAPERS = (
    *("1-a*x", "(1-a*x)^2", "(1-a*x)^3", "(1-a*x)^4", "exp(-2*a*x)", "1+a*x^2", "sqrt(1-a*x)"),
    *("1+a*sin(pi*x)", "1 until 0.4, a", "1 until a, 2", "1/(1+a*x)", "(1-a*x)*(1+x)^3"),
)
HELD = ("c-f", "f-c", "p-p", "c-p", "p-c", "c-c", "c-g", "g-p")
FLAGS = {"springs": "spring", "hinges": "hinge", "props": "prop", "point_masses": "point-mass"}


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
    arguments = [case.kind, case.first, "--at", f"a={case.a}"]
    for name, value in case.inputs.items():
        for item in value if isinstance(value, list) else [value]:
            arguments += [f"--{FLAGS.get(name, name).replace('_', '-')}", str(item)]
    return arguments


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
