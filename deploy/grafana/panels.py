"""The few kinds of panel that the dashboards use, so that they all look alike."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from string import ascii_uppercase
from typing import Any

from grafana_foundation_sdk.builders import common as common_builder
from grafana_foundation_sdk.builders import dashboard, prometheus, stat, table, timeseries
from grafana_foundation_sdk.models import common
from grafana_foundation_sdk.models import dashboard as model
from grafana_foundation_sdk.models.prometheus import PromQueryFormat

SOURCE = common.DataSourceRef(type_val="prometheus", uid="${source}")


def board(uid: str, title: str, description: str) -> dashboard.Dashboard:
    others = dashboard.DashboardLink("Airside").type(model.DashboardLinkType.DASHBOARDS)
    return (
        dashboard.Dashboard(title)
        .uid(uid)
        .description(description)
        .tags(["airside"])
        .refresh("10s")
        .time("now-3h", "now")
        .tooltip(model.DashboardCursorSync.CROSSHAIR)
        .link(others.tags(["airside"]).keep_time(True))
        .with_variable(dashboard.DatasourceVariable("source").label("Source").type("prometheus"))
    )


def choice(label: str, series: str) -> dashboard.QueryVariable:
    return (
        dashboard.QueryVariable(label)
        .label(label.capitalize())
        .datasource(SOURCE)
        .query(f"label_values({series}, {label})")
        .refresh(model.VariableRefresh.ON_TIME_RANGE_CHANGED)
        .sort(model.VariableSort.ALPHABETICAL_ASC)
        .multi(True)
        .include_all(True)
        .all_value(".*")
        .current(model.VariableOption(selected=True, text="All", value="$__all"))
    )


def figure(
    title: str,
    description: str,
    query: str,
    unit: str = "short",
    *,
    amber: float | None = None,
    red: float | None = None,
    decimals: int = 0,
) -> stat.Panel:
    """One number, now. With a limit it is green until it reaches that."""
    steps = [model.Threshold(color="text" if amber is None and red is None else "green")]
    steps += [
        model.Threshold(value=limit, color=color)
        for limit, color in ((amber, "orange"), (red, "red"))
        if limit is not None
    ]
    limits = dashboard.ThresholdsConfig().mode(model.ThresholdsMode.ABSOLUTE).steps(steps)
    panel: stat.Panel = _described(stat.Panel(), title, description, 4, 4)
    return (
        panel.with_target(_query(query).instant())
        .unit(unit)
        .decimals(decimals)
        .no_value("–")
        .thresholds(limits)
        .graph_mode(common.BigValueGraphMode.NONE)
        .reduce_options(common_builder.ReduceDataOptions().calcs(["lastNotNull"]))
    )


def graph(
    title: str,
    description: str,
    queries: Mapping[str, str],
    unit: str = "short",
    *,
    stacked: bool = False,
) -> timeseries.Panel:
    """`queries` are by legend."""
    panel: timeseries.Panel = _described(timeseries.Panel(), title, description, 8, 8)
    for letter, (legend, query) in zip(ascii_uppercase, queries.items(), strict=False):
        panel.with_target(_query(query, letter).range().legend_format(legend))
    legend_options = (
        common_builder.VizLegendOptions()
        .show_legend(True)
        .display_mode(common.LegendDisplayMode.LIST)
        .placement(common.LegendPlacement.BOTTOM)
    )
    tooltip = common_builder.VizTooltipOptions().mode(common.TooltipDisplayMode.MULTI)
    stacking = common.StackingMode.NORMAL if stacked else common.StackingMode.NONE
    return (
        panel.unit(unit)
        .min(0)
        .line_width(2)
        .fill_opacity(40 if stacked else 8)
        .stacking(common_builder.StackingConfig().mode(stacking))
        .legend(legend_options)
        .tooltip(tooltip.sort(common.SortOrder.DESCENDING))
    )


def listing(
    title: str,
    description: str,
    columns: Mapping[str, str],
    *,
    span: int,
    empty: str,
    hide: Sequence[str] = (),
) -> table.Panel:
    """A row for each set of labels, and a column for each query, sorted by the first."""
    panel: table.Panel = _described(table.Panel(), title, description, span, 8)
    names = {}
    for letter, (name, query) in zip(ascii_uppercase, columns.items(), strict=False):
        panel.with_target(_query(query, letter).instant().format(PromQueryFormat.TABLE))
        names[f"Value #{letter}" if len(columns) > 1 else "Value"] = name
    layout = {"renameByName": names, "excludeByName": dict.fromkeys(["Time", *hide], True)}
    first = common_builder.TableSortByFieldState().display_name(next(iter(columns))).desc(True)
    return (
        panel.with_transformation(model.DataTransformerConfig(id_val="merge", options={}))
        .with_transformation(model.DataTransformerConfig(id_val="organize", options=layout))
        .sort_by([first])
        .decimals(0)
        .no_value(empty)
    )


def _described(panel: Any, title: str, description: str, span: int, height: int) -> Any:
    return panel.title(title).description(description).datasource(SOURCE).span(span).height(height)


def _query(expression: str, letter: str = "A") -> prometheus.Dataquery:
    return prometheus.Dataquery().expr(expression).ref_id(letter).datasource(SOURCE)
