"""Whether the parts of a process are ready for work, which is what `/readyz` answers."""

from __future__ import annotations


class Health:
    """Each part says what it is waiting for, or that it is ready. Any thread may call."""

    def __init__(self) -> None:
        self._parts: dict[str, str | None] = {}

    def waiting(self, part: str, reason: str) -> None:
        """Call this before the process listens, so that it never looks ready too early."""
        self._parts[part] = reason

    def ready(self, part: str) -> None:
        self._parts[part] = None

    def forget(self, part: str) -> None:
        self._parts.pop(part, None)

    @property
    def is_ready(self) -> bool:
        """A process in which no part has spoken yet is still starting."""
        reasons = list(self._parts.values())
        return bool(reasons) and all(reason is None for reason in reasons)

    def report(self) -> dict[str, str]:
        """Each part, with `ready` or what it is waiting for."""
        parts = self._parts.copy()
        return {part: "ready" if reason is None else reason for part, reason in parts.items()}
