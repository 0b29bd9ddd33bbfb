"""Writes files so that a failure never damages an earlier one. Links are followed."""

import os
import shutil
import stat
import uuid
from collections.abc import Mapping
from pathlib import Path

from symbuckle.errors import SymbuckleError, quoted


def followed(path: Path) -> Path:
    """The file at the end of any links."""
    return Path(os.path.realpath(path))


def check_target(path: Path) -> None:
    if os.path.isdir(path):
        raise SymbuckleError(f"{quoted(path)} is a folder; give the name of a file")
    if os.path.exists(path):
        return
    for folder in (path.parent, followed(path).parent):
        if not os.path.isdir(folder):
            raise SymbuckleError(f"the folder {quoted(folder)} does not exist; create it first")
    if os.path.islink(followed(path)):
        raise SymbuckleError(f"the link {quoted(path)} leads back to itself; remove it")


def is_open_as(path: Path, descriptor: int) -> bool:
    """Whether a path leads to the file or pipe that a stream, such as standard output, goes to."""
    try:
        status = os.stat(path)
        return os.path.samestat(status, os.fstat(descriptor)) and not stat.S_ISCHR(status.st_mode)
    except OSError:
        return False


def write_all(contents: Mapping[Path, str | bytes]) -> None:
    """Every file is written in full under another name, before any takes its place."""
    drafts: dict[Path, Path] = {}
    in_place: dict[Path, bytes] = {}
    try:
        for path, content in contents.items():
            check_target(path)
            data = content.encode() if isinstance(content, str) else content
            if _must_stay(path):
                in_place[path] = data
                continue
            drafts[path] = followed(path).with_name(f".{uuid.uuid4().hex}.part")
            drafts[path].write_bytes(data)
            if path.is_file():
                shutil.copymode(path, drafts[path])
        for path, data in in_place.items():
            path.write_bytes(data)
        for path, draft in drafts.items():
            os.replace(draft, followed(path))
    except OSError as error:
        raise SymbuckleError(
            f"cannot write {quoted(path)}: {error.strerror}; choose another place"
        ) from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _must_stay(path: Path) -> bool:
    """A pipe, a device, a file with hard links and a stream's own file cannot be replaced."""
    if not path.exists():
        return False
    streamed = is_open_as(path, 1) or is_open_as(path, 2)
    return streamed or not path.is_file() or path.stat().st_nlink != 1
