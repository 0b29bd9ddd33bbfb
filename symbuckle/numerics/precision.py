"""The one way to set python-flint's precision, which all threads share."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_TURN = threading.RLock()


@contextmanager
def precision(bits: int, terms: int | None = None) -> Iterator[None]:
    """Balls get `bits` bits, and power series `terms` terms. The caller's settings come back.

    Threads take turns, as each would otherwise restore what another had set.
    """
    with _TURN:
        before = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = bits, terms or ctx.cap
        try:
            yield
        finally:
            ctx.prec, ctx.cap = before
