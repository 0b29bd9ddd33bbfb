"""What would take minutes is refused, with an order that is not."""

import re

import pytest

import symbuckle as sb
from symbuckle.algebra.nested import Nested
from symbuckle.methods.polynomial.characteristic import Characteristic

PROPPED = sb.Column("1+sin(x)/2", "c-c", props=["0.2", "0.4", "0.6", "0.8"])


@pytest.mark.parametrize("method", [sb.GeneralizedVIM, sb.Bounds, sb.VIM])
def test_the_order_that_a_refusal_names_is_the_highest_that_is_taken(method):
    with pytest.raises(sb.SymbuckleError, match="or the method numeric") as refusal:
        sb.derive(PROPPED, method(100)).rows  # noqa: B018
    most = int(re.search(r"at most order (\d+)", str(refusal.value))[1])
    Characteristic(PROPPED, method(most), {}).check_workload()
    with pytest.raises(sb.SymbuckleError):
        Characteristic(PROPPED, method(most + 1), {}).check_workload()


@pytest.mark.parametrize("problem", [PROPPED, sb.Column("1+sin(x)/2", "c-p", foundation=3)])
@pytest.mark.parametrize("method", [sb.GeneralizedVIM(6), sb.Bounds(6), sb.Picard(6)])
def test_the_integrals_are_told_within_a_factor_of_three(problem, method):
    if problem.foundation != 0 and method.name != "gvim":
        problem = sb.Column("1+sin(x)/2", "c-p")
    characteristic, taken = Characteristic(problem, method, {}), []

    class Counting(Nested):
        def integral(self, *arguments):
            taken.append(arguments)
            return super().integral(*arguments)

    system = characteristic.cut_system
    algebra = Counting(system.pieces, characteristic.names)
    method.coefficients(method.iteration(system, algebra))
    assert 1 / 3 < characteristic.workload.integrals / len(taken) < 3


def test_an_order_whose_last_coefficients_underflow_still_settles():
    derivation = sb.derive(sb.Column("(1-x/5)*(1-x/2)^3"), sb.GeneralizedVIM(100))
    assert derivation.warnings == ()
    assert derivation.rows[0].load == pytest.approx(derivation.rows[0].reference, rel=1e-9)
