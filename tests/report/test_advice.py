"""The command that is suggested for a shorter formula is run."""

import re
import shlex

import pytest

MAST = "vibration EI --mass m --length '3 m' --point-mass 'L=50 kg' --at 'm=20 kg/m'"
TAPERED = "beam --section 'I(h=400..200 mm, b=180 mm, tf=13.5 mm, tw=8.6 mm)' --length '6 m'"


def suggested(cli, command):
    run = cli(*shlex.split(command))
    assert run.status == 0 and "Left out for length" in run.out
    found = re.search("ask with (.*) and no method", " ".join(run.out.split()))
    return found and shlex.split(found[1])


@pytest.mark.parametrize(
    "command",
    [
        "column 1-a*x --supports p-p --at a=0",
        "column 'EI*(1-x/(2*H))' --supports p-p --length '4 m' --at 'H=5 m' --at 'EI=2 MN*m^2'",
        MAST.replace("EI", "'EI*(1-a*x/L)'") + " --at 'EI=2 MN*m^2' --at a=0.3",
    ],
)
def test_what_is_suggested_runs(cli, command):
    flags = suggested(cli, command)
    assert flags.count("--over") == 1
    run = cli(*shlex.split(command), *flags)
    assert (run.status, run.err) == (0, "") and "This fitted formula errs" in run.out


def test_a_value_that_came_with_an_input_gets_no_range(cli):
    assert suggested(cli, f"{TAPERED} --at 'E=210 GPa' --at 'G=81 GPa'") is None
