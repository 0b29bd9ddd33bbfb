"""The languages of `--code`. Each is one file here, and one template."""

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
    endings = ", ".join(f".{ending}" for language in LANGUAGES for ending in language.endings)
    raise SymbuckleError(f"{quoted(name)} names no language; use one of the endings {endings}")
