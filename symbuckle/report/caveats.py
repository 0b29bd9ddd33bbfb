"""Tells what a document's reader must know from what is only advice to its author."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from symbuckle.notices import Notice

# These are about how the input was typed, or about the list of warnings itself.
_FOR_THE_AUTHOR = ("reading", "slip", "uniform", "more-rows")
# A clause that states a fact. Any other after the first is a remedy, such as "raise the order".
_FACT = re.compile(r"(?!.*(?:--|the method))(?:the|this|these|those|it|its|there) ")


def caveats(notices: Iterable[Notice], errors_are_shown: bool) -> Iterator[Notice]:
    """The warnings that bear on the result, each without its remedy."""
    for notice in notices:
        if notice.code not in _FOR_THE_AUTHOR and not (errors_are_shown and notice.code == "poor"):
            first, *others = notice.text.split("; ")
            yield replace(notice, text="; ".join([first, *filter(_FACT.match, others)]))
