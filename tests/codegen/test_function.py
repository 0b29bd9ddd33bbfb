import pickle

import pint
import pytest

import symbuckle as sb

UNITS = pint.UnitRegistry()
CONE = sb.derive(sb.Column("E*I*(1-b*x/L)**4"), sb.GeneralizedVIM(1))
# 6 (1 - b)**2/(3 - 2 b) EI/L**2 in newtons, for 210 GPa, 100 cm^4, 3 m and b = 0.5.
LOAD = 0.75 * 210e9 * 1e-6 / 9


def test_the_function_pickles():
    function = CONE.lambdify()
    assert function(210e9, 1e-6, 3, 0.5) == pytest.approx(LOAD)
    assert pickle.loads(pickle.dumps(function))(210e9, 1e-6, 3, 0.5) == pytest.approx(LOAD)


def test_quantities_are_converted():
    found = CONE.lambdify()(
        E=210 * UNITS.GPa, I=100 * UNITS.cm**4, L=[3000, 6000] * UNITS.mm, b=50 * UNITS.percent
    )
    assert (found + 0 * UNITS.N).m_as("N") == pytest.approx([LOAD, LOAD / 4])


@pytest.mark.parametrize("length", [3, 3 * UNITS.kN, [3 * UNITS.m, 4 * UNITS.m]])
def test_units_that_do_not_fit_are_refused(length):
    with pytest.raises(sb.SymbuckleError):
        CONE.lambdify()(E=210 * UNITS.GPa, I=100 * UNITS.cm**4, L=length, b=0.5)
