"""Each method's steps are in its own paper's terms."""

import pytest

import symbuckle as sb


def steps(problem, method):
    return str(sb.derive(problem, method).steps(plain=True))


def test_picard_integrates_a_second_order_equation_twice():
    text = str(sb.derive(sb.Column(1, "p-p"), sb.Picard(2)).steps())
    assert "w'' = -Pw" in text
    assert "w₁ = Px (1 - 2x² + x³)/12" in text
    assert len(text.splitlines()) <= 45


@pytest.mark.parametrize(
    ("supports", "right"), [("c-f", "w(1)"), ("f-c", "w(0)"), ("c-p", "C_1"), ("c-c", "C_2")]
)
def test_the_moment_of_the_reactions(supports, right):
    lines = steps(sb.Column(1, supports), sb.Picard(1)).splitlines()
    assert right in next(line for line in lines if line.strip().startswith("w'' ="))


def test_classical_vim_shows_its_start_and_tidy_iterates():
    text = str(sb.derive(sb.Column("1+b*x"), sb.VIM(1)).steps())
    assert "w₀ = A₁x²/2 + A₂x³/6" in text
    assert "λ = (ξ - x)³/6" in text
    assert "(1 + bx)/b" not in text


def test_hpm_shows_each_term():
    # v1'''' = -P v0'' for v0 = A1 x**2/2 + A2 x**3/6.
    assert "v₁ = -A₁Px⁴/24 - A₂Px⁵/120" in str(sb.derive(sb.Column(1), sb.HPM(2)).steps())


def test_the_bessel_fit_shows_this_columns_equation():
    text = str(sb.derive(sb.Column("(1+x)^3", "p-p"), sb.Bessel()).steps())
    assert "J₁(" in text


def test_a_joints_unknown_is_explained():
    text = steps(sb.Column(1, "c-p", hinges=["1/2=c"]), sb.GeneralizedVIM(1))
    assert "kink" in text
    assert "D_33" in text
