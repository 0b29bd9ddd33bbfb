"""Writes files so that a failure never damages an earlier one."""

import os
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path

from symbuckle.errors import SymbuckleError, quoted


def check_target(path: Path) -> None:
    if os.path.isdir(path):
        raise SymbuckleError(f"{quoted(path)} is a folder; give the name of a file")
    if not os.path.isdir(path.parent):
        raise SymbuckleError(f"the folder {quoted(path.parent)} does not exist; create it first")


def write_all(contents: Mapping[Path, str | bytes]) -> None:
    """Every file is written in full under another name, before any takes its place."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            check_target(path)
            data = content.encode() if isinstance(content, str) else content
            if path.exists() and not path.is_file() and not path.is_symlink():
                path.write_bytes(data)  # A pipe or a device is not to be replaced.
                continue
            drafts[path] = path.with_name(f".{uuid.uuid4().hex}.part")
            drafts[path].write_bytes(data)
            if path.is_file():
                shutil.copymode(path, drafts[path])
        for path, draft in drafts.items():
            os.replace(draft, path)
    except OSError as error:
        raise SymbuckleError(
            f"cannot write {quoted(path)}: {error.strerror}; choose another place"
        ) from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
