"""Tables as people save them."""

from fractions import Fraction

import pytest

from symbuckle.errors import SymbuckleError
from symbuckle.parsing.tables import TABLE_ROWS, names_table, read_table

POSITIONS = (0, Fraction(5, 2), Fraction(5, 2), 6)
VALUES = (Fraction(18001, 2), 6000, 4000, 3000)
PLAIN = "x [m],EI [kN m^2]\n0,9000.5\n2.5,6000\n2.5,4000\n6,3000\n"
GERMAN = (
    "Stütze 3;;\r\n\r\nx (m);EI (kN m^2);\r\n0;9.000,5;\r\n2,5;6.000;\r\n2,5;4.000;\r\n6;3.000;"
)


def table(folder, content, column=""):
    (folder / "t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(f"@t.csv{column}", folder)


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.encode("utf-16-be"),
        PLAIN.replace(",", "\t").replace(".", ","),
        PLAIN.replace(",", "   "),
        PLAIN.replace("\n", "\r"),
        GERMAN.encode("cp1252"),
        "# mast 3\n# x/m EI/kN*m^2\n0 9.0005D3\n2.5 6e3\n\n2.5 4e3\n6 3e3\n",
        "x,EI\nm,kN m^2\n6,3000\n2.5,4000\n2.5,6000\n0,9000.5\nMeasured in May\n",
        ',x_m,EI in kN m^2\n0,0,"9,000.5"\n1,2.5,"6,000"\n2,2.5,"4,000"\n3,6,"3,000"\n',
        "EI [kN m^2];x [m]\n9 000,5;0\n6\xa0000;2,5\n4 000;2,5\n3 000;6\n",
    ],
)
def test_each_way_of_saving_gives_the_same_table(tmp_path, content):
    found = table(tmp_path, content)
    assert (found.positions, found.values) == (POSITIONS, VALUES)
    assert (found.position_unit, found.value_unit.replace("*", " ")) == ("m", "kN m^2")


@pytest.mark.parametrize("column", [":масса", ":МАССА", ":3"])
def test_a_column_is_chosen_by_name_or_number(tmp_path, column):
    content = "x;EI;масса\n0;9;1,5\n6;3;0,5\n".encode("cp1251" if column != ":МАССА" else "utf-8")
    assert table(tmp_path, content, column).values == (Fraction(3, 2), Fraction(1, 2))


def test_ratios_in_the_header_are_no_units(tmp_path):
    found = table(tmp_path, "x/L,EI/EI0\n0,1\n1,0.125\n")
    assert (found.is_relative, found.value_unit, found.values[1]) == (True, "", Fraction(1, 8))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x;EI\n0;9,000\n6;3,000\n", "line 2, the comma .* decimals or thousands"),
        ("x;EI\n0;9.000\n6;3.000\n", "line 2, the point .* decimals or thousands"),
        ("x;EI\n0;9,5\n6;3.5\n", "line 2 and '3.5' in line 3 differ"),
        ("x,EI\n0,9\n2,6,5\n6,3\n", "line 3 has 3 numbers"),
        ("x,EI\n0,9,5\n6,3,5\n", "header in line 1 names fewer columns"),
        ("x,EI,m\n0,9,1\n6,3,1\n", "several values.*EI, m"),
        ("x,EI\n0,9\n4,6\n2,5\n6,3\n", "turn back between lines 3 and 4"),
        ("x,EI\n0,9\n2,6\n2,5\n2,4\n6,3\n", "line 5 gives a position for the third time"),
        ("x,EI\n1,9\n6,3\n", "start at 1, in line 2"),
        ("x,EI\n0,9\n2,\n6,3\n", "line 3, a cell is empty"),
        ("x,EI\n0,9\n#REF!,5\n6,3\n", "line 3, '#REF!' is no number"),
        ("x,EI\n0,9\n2,6\nl0,3\n", "line 4, 'l0' is no number"),
        ("x,EI\n0,9\n", "two rows or more"),
        (b"PK\x03\x04", "workbook"),
        pytest.param(
            "".join(f"{i},1\n" for i in range(TABLE_ROWS + 1)), "more than .* rows", id="long"
        ),
    ],
)
def test_a_doubtful_file_is_refused_with_its_line_and_cause(tmp_path, content, message):
    with pytest.raises(SymbuckleError, match=message):
        table(tmp_path, content)


def test_a_table_outside_the_folder_is_refused(tmp_path):
    folder = tmp_path / "study"
    (folder / "data").mkdir(parents=True)
    for path in (tmp_path / "t.csv", folder / "data" / "t.csv"):
        path.write_text(PLAIN)
    (folder / "link.csv").symlink_to(tmp_path / "t.csv")
    assert read_table("@data/t.csv", folder).values == VALUES
    for name in ("../t.csv", tmp_path / "t.csv", "link.csv"):
        with pytest.raises(SymbuckleError, match="only from its own folder"):
            read_table(f"@{name}", folder)


def test_a_matlab_function_is_no_table():
    assert names_table(" @mast.csv:EI")
    assert not names_table("@(x) 1 - x")
