"""Warnings as data, so that no part has to recognise one by its wording."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    """`code` names the kind of warning, such as "poor-order". `text` is for the reader."""

    code: str
    text: str

    def prefixed(self, prefix: str) -> "Notice":
        return Notice(self.code, prefix + self.text)
