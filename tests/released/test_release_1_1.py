"""All that release 1.1.0 (commit 1de1584) offers. More may be added, and none may go.

release-1-1.json is what the functions here gave on that commit, and must never change.
"""

import dataclasses
import inspect
import json
import re
import runpy
import shlex
from pathlib import Path

import pytest

import symbuckle as sb

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "release-1-1.json").read_text(encoding="utf-8"))


def arguments(name):
    """Each argument's name, whether it can be given by position, and its default."""
    target = sb
    for part in name.split("."):
        target = getattr(target, part)
    return [
        [key, each.kind is not each.KEYWORD_ONLY, repr(each.default)]
        for key, each in inspect.signature(target).parameters.items()
    ]


def attributes(name):
    kind = getattr(sb, name)
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    return {*dir(kind), *(field.name for field in fields)}


def flags(cli, command):
    return sorted(set(re.findall(r"--[a-z-]+[a-z]", cli(command, "--help").out.split("\n\n")[0])))


def keys(data, path=""):
    if isinstance(data, dict):
        return {k for key, item in data.items() for k in (path + key, *keys(item, f"{path}{key}."))}
    return {key for item in data for key in keys(item, path)} if isinstance(data, list) else set()


def outcome(cli, command):
    run = cli(*shlex.split(command), "--json", "--python", "module.py")
    assert run.status == 0, run.err
    data, module = json.loads(run.out), runpy.run_path("module.py")
    return {
        "keys": sorted(keys(data)),
        "method": [data["method"], data["order"]],
        "values": [value for row in data["rows"] for value in row["values"]],
        "functions": {
            name: list(inspect.signature(module[name]).parameters) for name in module["__all__"]
        },
    }


@pytest.mark.parametrize("name", RELEASED["arguments"])
def test_the_arguments(name):
    released, found = RELEASED["arguments"][name], arguments(name)
    # No program breaks if an argument that it had to give gains a default.
    required = {key: default for key, _, default in released if "_empty" in default}
    found = [[key, by_place, required.get(key, default)] for key, by_place, default in found]
    positional = [each for each in released if each[1]]
    assert found[: len(positional)] == positional
    assert all(each in found for each in released)
    assert all("_empty" not in each[2] for each in found if each not in released)


@pytest.mark.parametrize("name", RELEASED["attributes"])
def test_the_attributes(name):
    assert name in sb.__all__
    assert attributes(name) >= set(RELEASED["attributes"][name])


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_the_flags(cli, command):
    assert set(flags(cli, command)) >= set(RELEASED["flags"][command])


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_the_keys_the_chosen_method_and_the_module(cli, command):
    released, found = RELEASED["commands"][command], outcome(cli, command)
    assert set(found["keys"]) >= set(released["keys"])
    assert found["method"] == released["method"]
    assert found["values"] == pytest.approx(released["values"], rel=1e-8)
    assert found["functions"].items() >= released["functions"].items()


@pytest.mark.parametrize("name", RELEASED["files"])
def test_problem_files_open_whole(cli, name):
    """Each number of the released document depends on the keys of its problem."""
    run = cli("run", HERE / f"{name}.toml")
    assert run.status == 0, run.err
    source = Path(f"latex_out/{name}.tex").read_text(encoding="utf-8")
    assert [number for number in RELEASED["files"][name] if number not in source] == []
