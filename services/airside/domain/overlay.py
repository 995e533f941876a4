"""A copy-on-write mapping, which makes a draft cost only what it changes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, MutableMapping
from typing import Any, TypeVar

V = TypeVar("V")


class Overlay(MutableMapping[str, V]):
    """Reads through to `base` and writes to `written`, where `None` marks a removed key."""

    __slots__ = ("base", "written")

    base: Mapping[str, V]
    written: dict[str, V | None]

    def get(self, key: str, default: Any = None) -> Any:
        value = self.written[key] if key in self.written else self.base.get(key)
        return default if value is None else value

    def __getitem__(self, key: str) -> V:
        if key not in self.written:
            return self.base[key]
        if (value := self.written[key]) is None:
            raise KeyError(key)
        return value

    def __contains__(self, key: object) -> bool:
        if isinstance(key, str) and key in self.written:
            return self.written[key] is not None
        return key in self.base

    def __setitem__(self, key: str, value: V) -> None:
        self.written[key] = value

    def __delitem__(self, key: str) -> None:
        if key not in self:
            raise KeyError(key)
        self.written[key] = None

    def __iter__(self) -> Iterator[str]:
        written = self.written
        yield from (key for key in self.base if key not in written or written[key] is not None)
        yield from (k for k, value in written.items() if value is not None and k not in self.base)

    def __len__(self) -> int:
        return len(self.base) + sum(
            (value is not None) - (key in self.base) for key, value in self.written.items()
        )


def overlaid(mapping: Mapping[str, V]) -> Overlay[V]:
    """An overlay of an overlay starts from the same base, with a copy of what that has written."""
    overlay: Overlay[V] = Overlay()
    if type(mapping) is Overlay:  # `isinstance` is slow on an ABC
        overlay.base, overlay.written = mapping.base, mapping.written.copy()
    else:
        overlay.base, overlay.written = mapping, {}
    return overlay


def differences(mapping: Mapping[str, V]) -> dict[str, V | None]:
    """What an overlay holds that its base does not. A plain mapping differs from nothing."""
    if type(mapping) is not Overlay or not mapping.written:
        return {}
    return {k: value for k, value in mapping.written.items() if value != mapping.base.get(k)}
