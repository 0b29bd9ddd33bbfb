import json
import math
import warnings
from dataclasses import replace

import numpy as np
import pytest

import symbuckle as sb
from symbuckle.derivation.box_search import passing_box
from symbuckle.methods.bounds import BoundsSolution


def on_a_foundation(k):
    return min((n * math.pi) ** 2 + k / (n * math.pi) ** 2 for n in range(1, 30))


def within_or_warned(function, true, **values):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = function(**values)
    assert caught or math.isnan(found) or found == pytest.approx(true, rel=0.01), values
    return bool(caught)


def test_a_default_order_is_within_one_percent_or_warns():
    derivation = sb.derive(sb.Column("EI", "p-p", foundation="k", length="L"))
    ((low, high),) = json.loads(derivation.json())["accurate"]["over"].values()
    assert low == 0 and 100 <= high < 500
    function = derivation.lambdify()
    for k in (0, 10, 0.99 * high, 1.1 * high, 400, 500):
        warned = within_or_warned(function, on_a_foundation(k) * 3 / 4, EI=3, L=2, k=k * 3 / 16)
        assert warned == (k > high)
    for text in (
        derivation.python(),
        derivation.latex(full=True),
        str(derivation.steps()),
        function.__doc__,
    ):
        assert f"from 0 to {high:g}" in " ".join(text.split())


def test_the_range_holds_the_users_values():
    function = sb.derive(sb.Column(1, "p-p", foundation="k"), at={"k": 777.7}).lambdify()
    assert not within_or_warned(function, on_a_foundation(777.7), k=777.7)


def test_bounds_warn_where_they_lie_apart():
    # A spring of 16 pi**2 at midspan makes the two lowest loads equal, at 4 pi**2.
    function = sb.derive(sb.Column(1, "p-p", springs=["lateral@1/2=k"])).lambdify()
    assert not within_or_warned(function, math.pi**2, k=0)
    assert within_or_warned(function, 4 * math.pi**2, k=16 * math.pi**2)


def test_an_order_that_the_user_chose_draws_no_warning():
    derivation = sb.derive(sb.Column(1, "p-p", foundation="k"), sb.GeneralizedVIM(3))
    assert "warn" not in derivation.python()
    assert json.loads(derivation.json())["accurate"] is None


def test_the_box_stops_short_of_a_slanted_edge_and_of_a_gap():
    def passes(place):
        return place[0] * place[1] < 2 and not 20 < place[0] < 900

    box = passing_box(lambda place: 0 if passes(place) else 2, [(0.3, 0.3)], [(-10, 1e6)] * 2)
    x, y = np.meshgrid(*(np.linspace(*edges, 50) for edges in box))
    assert all(map(passes, zip(x.ravel(), y.ravel(), strict=True)))
    assert all(low <= 0 and high >= 0.5 for low, high in box)


@pytest.mark.parametrize("limit", [0.3, 0.4, 5, 1e4, 5e5, 7e5])
def test_the_box_reaches_the_last_round_value_that_passes(limit):
    box = passing_box(lambda place: 0 if -0.5 <= place[0] <= limit else 2, [(0.3,)], [(-1, 1e6)])
    assert box == [(-0.5, limit)]


def test_the_range_leaves_out_a_ridge_where_two_modes_nearly_cross():
    beam = sb.Beam("exp(-a*x)", "fork-fork", loads=["point@s"], height="a/4", torsion=1)
    data = json.loads(sb.derive(beam, at={"a": -1, "s": 0.9}).json())
    (low, _), positions = data["accurate"]["over"].values()
    at = {"a": list(np.linspace(low, 0, 5)), "s": list(np.linspace(*positions, 9))}
    rows = sb.derive(beam, sb.GeneralizedVIM(data["order"]), at=at).rows
    assert max(abs(row.value / row.reference - 1) for row in rows) < 0.01


def test_a_method_without_an_order_warns_too(cli):
    column = sb.Column("(1-a*x)^4")
    with pytest.warns(UserWarning, match="1%"):
        sb.derive(column, "gvim").lambdify()(a=0.9)
    assert json.loads(cli("column", "(1-a*x)^4", "--method", "gvim", "--json").out)["accurate"]


def test_a_method_object_without_an_order_warns_too():
    column = sb.Column("(1-a*x)^4")
    with pytest.warns(UserWarning, match="more than 1% off"):
        sb.derive(column, sb.GeneralizedVIM()).lambdify()(0.8)
    assert "warnings" not in sb.derive(column, sb.GeneralizedVIM(3)).python()


def test_a_range_is_in_ratios_and_around_the_users_values():
    tube = sb.Column(section="tube(d=D0+(D1-D0)*x/L, t=t)", length="L", axial="1-x/L")
    values = {"D0": 1.2, "D1": 0.7, "t": 0.012, "L": 40, "E": 2.1e11}
    derivation = sb.derive(tube, at=values)
    over = json.loads(derivation.json())["accurate"]["over"]
    assert set(over) == {"D1/D0", "t/D0"}
    assert 0 <= over["D1/D0"][0] < 0.7 / 1.2 < over["D1/D0"][1] <= 10
    assert 0 < over["t/D0"][0] < 0.01 < over["t/D0"][1] <= 0.5
    # The same mast in millimetres, where a load per area is a million times smaller.
    scaled = {name: value * (1e-6 if name == "E" else 1000) for name, value in values.items()}
    assert not within_or_warned(derivation.lambdify(), derivation.rows[0].reference, **scaled)


def test_a_taper_is_not_claimed_far_from_its_value():
    derivation = sb.derive(sb.Column("(1-a*x)^3", "c-p"), at={"a": 0.1})
    low, high = json.loads(derivation.json())["accurate"]["over"]["a"]
    assert -1 <= low <= 0 and 0.5 <= high < 1


def test_bounds_that_the_reference_contradicts_claim_no_range(monkeypatch):
    honest = BoundsSolution.estimate

    def slipped(*arguments):
        found = honest(*arguments)
        return replace(found, loads=(1.1 * found.loads[0],), upper=1.1 * found.upper)

    monkeypatch.setattr(BoundsSolution, "estimate", slipped)
    assert json.loads(sb.derive(sb.Column("1+a*x^2", "p-p")).json())["accurate"] is None


def test_a_series_claims_nothing_for_other_values_of_what_it_took_as_numbers():
    column = sb.Column("1-a*x", "c-f", hinges=["s=5"])
    derivation = sb.derive(column, "perturbation", at={"a": 0.3, "s": 0.1})
    assert json.loads(derivation.json())["accurate"]["over"]["s"] == [0.1, 0.1]
