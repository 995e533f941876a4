"""Whether the parts of a process are ready for work, which is what `/readyz` answers."""

from __future__ import annotations


class Health:
    """Each part says what it is waiting for, or that it is ready. Any thread may call."""

    def __init__(self) -> None:
        self._parts: dict[str, str | None] = {}
        self._remarks: dict[str, str | None] = {}

    def waiting(self, part: str, reason: str) -> None:
        """Call this before the process listens, so that it never looks ready too early."""
        self._parts[part] = reason

    def ready(self, part: str) -> None:
        self._parts[part] = None

    def remark(self, subject: str, text: str | None) -> None:
        """Something is wrong that a restart would not mend, so the process stays ready."""
        self._remarks[subject] = text

    @property
    def is_ready(self) -> bool:
        """A process in which no part has spoken yet is still starting."""
        reasons = list(self._parts.values())
        return bool(reasons) and all(reason is None for reason in reasons)

    def report(self) -> dict[str, str]:
        """Each part, with `ready` or what it is waiting for."""
        parts = {part: reason or "ready" for part, reason in self._parts.copy().items()}
        return parts | {subject: text for subject, text in self._remarks.copy().items() if text}
