"""Closed-form buckling loads of non-uniform columns and beams.

>>> import symbuckle as sb
>>> sb.derive(sb.Column("(1 - a*x)**4"), sb.GeneralizedVIM(order=1)).load
6*(1 - a)**2/(3 - 2*a)
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from symbuckle.api import (
        DTM,
        HPM,
        VIM,
        Beam,
        BeamColumn,
        Bessel,
        Bounds,
        Column,
        Derivation,
        DesignFormula,
        Equation,
        Exact,
        GeneralizedVIM,
        Numeric,
        Perturbation,
        Picard,
        PostBuckling,
        Ritz,
        Row,
        Spring,
        SymbuckleError,
        Vibration,
        derive,
    )

__version__ = "1.2.0"
__all__ = [
    "DTM",
    "HPM",
    "VIM",
    "Beam",
    "BeamColumn",
    "Bessel",
    "Bounds",
    "Column",
    "Derivation",
    "DesignFormula",
    "Equation",
    "Exact",
    "GeneralizedVIM",
    "Numeric",
    "Perturbation",
    "Picard",
    "PostBuckling",
    "Ritz",
    "Row",
    "Spring",
    "SymbuckleError",
    "Vibration",
    "derive",
]


def __getattr__(name: str) -> object:
    # SymPy loads at first use, so that `symbuckle --help` need not wait for it.
    if name not in __all__:
        raise AttributeError(f"module 'symbuckle' has no attribute {name!r}")
    import symbuckle.api

    return getattr(symbuckle.api, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
