"""The languages of `--code`. Each is one file here, and one template."""

from pathlib import Path

from symbuckle.codegen.languages.c import C
from symbuckle.codegen.languages.fortran import Fortran
from symbuckle.codegen.languages.javascript import JavaScript
from symbuckle.codegen.languages.matlab import Matlab
from symbuckle.codegen.languages.scalar import ScalarLanguage
from symbuckle.errors import SymbuckleError, quoted

LANGUAGES: tuple[type[ScalarLanguage], ...] = (C, Matlab, JavaScript, Fortran)


def language_named(name: str) -> type[ScalarLanguage]:
    """By its name, or by its files' ending."""
    for language in LANGUAGES:
        if str(name).strip().lower().removeprefix(".") in (*language.endings, *language.aliases):
            return language
    names = ", ".join(language.__name__.lower() for language in LANGUAGES)
    raise SymbuckleError(f"there is no language {quoted(name)}; use one of {names}")


def language_of(path: Path) -> type[ScalarLanguage]:
    endings = {f".{ending}": language for language in LANGUAGES for ending in language.endings}
    if path.suffix.lower() not in endings:
        raise SymbuckleError(
            f"{quoted(path.name)} names no language; end it in one of {', '.join(endings)}"
        )
    return endings[path.suffix.lower()]
