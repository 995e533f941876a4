"""The keyword options of everything that repairs. They have the names of the flags."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple, TypedDict

from msgspec import Meta

from airside.api.documents import as_json
from airside.domain import limits
from airside.domain.errors import BadInput
from airside.domain.policy import Policy, PolicyName, Search
from airside.messages.common import decode
from airside.messages.nouns import Price


class RepairOptions(TypedDict, total=False):
    """All but the first two are fields of `Policy`."""

    deadline_ms: Annotated[float, Meta(gt=0, le=600_000)]
    nodes: Annotated[int, Meta(ge=1)] | None
    search: Search
    notice_minutes: Annotated[int, Meta(ge=0, le=1440)]
    max_switches: Annotated[int, Meta(ge=0, le=1_000_000)] | None
    horizon_minutes: Annotated[int, Meta(ge=0, le=1_000_000)] | None
    minutes_per_switch: Annotated[int, Meta(ge=0, le=1440)] | None
    late_cover: bool
    policy: PolicyName
    grace_minutes: Annotated[int, Meta(ge=0, le=limits.GRACE_MINUTES)]
    overtime_minutes: Annotated[int, Meta(ge=0, le=limits.OVERTIME_MINUTES)]
    missed_price: Price
    shaved_price: Price
    overtime_price: Price
    call_price: Price
    quiet_price: Price
    same_person_price: Price
    crew_price: Price
    prove: bool
    lend: bool
    loan_price: Price


class RepairSettings(NamedTuple):
    policy: Policy
    seconds: float
    nodes: int | None


def refuse_unknown(options: Mapping[str, Any], kind: type) -> None:
    known = kind.__annotations__
    if unknown := sorted(options.keys() - known.keys()):
        raise BadInput(f"there is no option `{unknown[0]}`; the options are {', '.join(known)}")


def repair_settings(options: Mapping[str, Any]) -> RepairSettings:
    refuse_unknown(options, RepairOptions)
    checked: dict[str, Any] = dict(decode(as_json(options), RepairOptions, "the options"))
    seconds, nodes = checked.pop("deadline_ms", 1000) / 1000, checked.pop("nodes", None)
    return RepairSettings(Policy(**checked), seconds, nodes)
