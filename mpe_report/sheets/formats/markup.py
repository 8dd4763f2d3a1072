"""Streaming through a workbook's XML."""

import io
from collections.abc import Iterator, Sequence
from typing import Any

from lxml import etree


def walk(data: bytes, tags: Sequence[str], events: Sequence[Any] = ("end",)) -> Iterator[tuple[str, etree._Element]]:
    """The wanted elements as they are read. No workbook declares entities, so one that does counts as damaged."""
    if b"<!ENTITY" in data:
        raise ValueError("entity declaration")
    yield from etree.iterparse(
        io.BytesIO(data), events, tag=tags, resolve_entities=False, remove_comments=True, remove_pis=True
    )


def elements(data: bytes, *tags: str) -> Iterator[etree._Element]:
    """Elements by their local names, so that the Strict namespace reads the same."""
    return (element for _, element in walk(data, [f"{{*}}{tag}" for tag in tags]))
