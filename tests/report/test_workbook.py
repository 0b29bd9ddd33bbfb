"""Workbooks, recalculated by LibreOffice at other inputs than they were written for.

With pinned ends, the stiffness EI (1 - ax/L)^4 has the load pi^2 EI (1 - a)^2/L^2.
"""

import math

import pytest
import sympy as sp
from libreoffice import converted, needs_office
from openpyxl import Workbook, load_workbook
from sympy.codegen.cfunctions import log1p

import symbuckle as sb
from symbuckle.report.formats import workbook
from symbuckle.report.printers.spreadsheet import spreadsheet

pytestmark = needs_office
TAPER = sb.Column("E*I0*(1-a*x/L)^4", "p-p")
AT = {"E": "29000 ksi", "I0": "484 in^4", "L": "28 ft", "a": [0.1, 0.5]}
A = sp.Symbol("a")
FORMULAS = [
    -(A**2) + 1,
    sp.exp(-(A**2)) * sp.Max(-(A**2), -1),
    sp.Piecewise((1, A < 0), (2 ** (-A), sp.And(A > 0, sp.Ne(A, 1))), (3, True)),
    log1p(-A) * sp.floor(7 * A) / sp.sqrt(A),
]


def kips(a, feet=28):
    return math.pi**2 * 29000 * 484 * (1 - a) ** 2 / (12 * feet) ** 2


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("books")
    fitted = sb.derive(TAPER, "numeric", at=AT, unit="kip")
    series = sb.derive(sb.Column("exp(-a*x)", "p-p"), at={"a": [0, 1]})
    clashing = sb.derive(sb.Column("R*c*d*D^2*A1", "p-p"))
    bent = sb.derive(sb.BeamColumn(1, "p-p", lateral=1), at={"P": 5})
    cases = {
        "bent": (bent, {"P": 4}),
        "beyond_buckling": (bent, {"P": 100}),
        "exact": (sb.derive(TAPER, at=AT, unit="kip"), {"a": 0.7, "L": 20}),
        "fitted": (fitted, {"a": 0.37, "L": 20}),
        "beyond_the_fit": (fitted, {"a": 0.51}),
        "series": (series, {"a": 0.5}),
        "beyond_the_series": (series, {"a": 9}),
        "names": (clashing, {"R_": 2, "c_": 3, "D": 5, "d_": 7, "A1_": 11}),
    }
    for name, (derivation, inputs) in cases.items():
        derivation.xlsx(path := folder / f"{name}.xlsx")
        book = load_workbook(path)
        for key, value in inputs.items():
            ((sheet, cell),) = book.defined_names[key].destinations
            book[sheet][cell] = value
        book.save(path)
    book = Workbook()
    workbook._append(book.active, ["=1+1", "a\x07b"])
    book.active.append(
        [spreadsheet(f.subs(A, sp.Symbol("Z"))).replace("Z", "C1") for f in FORMULAS]
    )
    book.active["C1"] = 0.3
    book.save(folder / "plain.xlsx")
    made = converted(sorted(folder.glob("*.xlsx")), "xlsx")
    return {path.stem: load_workbook(path, data_only=True) for path in made.iterdir()}


def beside(book, label):
    return next(row[1] for row in book["Calculation"].values if row[0] == label)


def test_the_formula_follows_its_inputs_in_their_units(books):
    assert beside(books["exact"], "P_cr") == pytest.approx(kips(0.7, 20), rel=1e-12)


def test_a_method_without_a_formula_is_live_too(books):
    assert beside(books["fitted"], "P_cr") == pytest.approx(kips(0.37, 20), rel=1e-6)


def test_a_series_keeps_its_stated_error(books):
    (row,) = sb.derive(sb.Column("exp(-x/2)", "p-p"), "exact").rows
    assert beside(books["series"], "P_cr") == pytest.approx(row.load, rel=0.01)
    assert beside(books["series"], "in range") == "yes"


def test_a_beam_columns_moment_ends_at_the_critical_load(books):
    assert beside(books["bent"], "M_max") == pytest.approx((1 / math.cos(1) - 1) / 4)
    assert beside(books["beyond_buckling"], "M_max") == "#N/A"


@pytest.mark.parametrize("name", ["beyond_the_fit", "beyond_the_series"])
def test_beyond_its_range_there_is_no_number(books, name):
    assert (beside(books[name], "P_cr"), beside(books[name], "in range")) == ("#N/A", "NO")


def test_the_table_is_live_beside_the_reference(books):
    header, *rows = books["fitted"]["Table"].values
    assert header[2:] == ("L (ft)", "a", "formula (kip)", "reference (kip)", "error (%)")
    for row, a in zip(rows, AT["a"], strict=True):
        assert row[3:] == pytest.approx((a, kips(a), kips(a), 0), rel=1e-6, abs=1e-4)


def test_names_that_excel_would_misread_are_changed(books):
    assert beside(books["names"], "P_cr") == pytest.approx(math.pi**2 * 2 * 3 * 25 * 7 * 11)


def test_text_stays_text_and_formulas_keep_their_meaning(books):
    texts, values = books["plain"].active.values
    assert texts[:2] == ("=1+1", "a b")
    assert values == pytest.approx([float(formula.subs(A, 0.3)) for formula in FORMULAS])
