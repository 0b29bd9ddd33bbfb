"""A braced beam's energy holds v''^2, which must reach a web page and Word."""

from xml.etree.ElementTree import fromstring

import pytest

from symbuckle.report.printers.mathml import mathml
from symbuckle.report.printers.omml import omml


@pytest.mark.parametrize("convert", [mathml, omml])
@pytest.mark.parametrize("tex", ["v''^2", "v''^{2}"])
def test_primes_and_a_power_share_one_superscript(convert, tex):
    ((base, raised),) = (
        e for e in fromstring(convert(tex)).iter() if e.tag.endswith(("msup", "sSup"))
    )
    assert "".join(base.itertext()) == "v"
    assert "".join(raised.itertext()).replace("′", "'") == "''2"
