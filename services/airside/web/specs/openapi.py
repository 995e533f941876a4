"""OpenAPI for the routes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from http import HTTPStatus
from typing import Any

from airside.messages.http import Problem
from airside.web.routing import JSON, Access, Media, Route
from airside.web.specs.json_schema import Json, components

_PARAMETER = re.compile(r"\{(\w+)[^}]*\}")


def openapi(routes: Sequence[Route]) -> Json:
    bodies = [body for route in routes for body in (route.request, *route.responses.values())]
    types = [Problem, *(kind for body in bodies for m in _media(body) for kind in _items(m))]
    schemas, named = components(types)
    described = dict(zip(types, schemas, strict=True))
    paths: Json = {}
    for route in routes:
        operations = paths.setdefault(_PARAMETER.sub(r"{\1}", route.path), {})
        operations[route.method.lower()] = _operation(route, described)
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "airside",
            "version": "1",
            "description": (
                "A server without tokens asks for none. `x-roles` lists the roles that may use "
                "a route, and `x-personal` says whether a personal token may. `x-itemSchema` "
                "describes each line, or each event's data, of a stream."
            ),
        },
        "servers": [{"url": "http://127.0.0.1:8080"}],
        "paths": paths,
        "components": {
            "schemas": named,
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _operation(route: Route, described: dict[Any, Json]) -> Json:
    text = {"type": "string"}
    parameters = [
        {"name": name, "in": "path", "required": True, "schema": text}
        for name in _PARAMETER.findall(route.path)
    ] + [
        {"name": name, "in": "query", "description": meaning, "schema": text}
        for name, meaning in route.query.items()
    ]
    responses = {
        str(status): _response(HTTPStatus(status).phrase, body, described)
        for status, body in route.responses.items()
    }
    responses["4XX"] = _response("The request is at fault, or must wait", Problem, described)
    responses["5XX"] = _response("The server cannot answer now", Problem, described)
    operation: Json = {
        "operationId": route.handler.__name__.strip("_"),
        "summary": route.summary,
        "security": [] if route.access is Access.PUBLIC else [{"token": []}],
        "x-roles": list(route.access.value),
        "x-personal": route.personal,
        "parameters": parameters,
        "responses": responses,
    }
    if route.request is not None:
        operation["requestBody"] = {"required": True, "content": _content(route.request, described)}
    return operation


def _response(description: str, body: Any, described: dict[Any, Json]) -> Json:
    content = _content(body, described)
    return {"description": description} | ({"content": content} if content else {})


def _content(body: Any, described: dict[Any, Json]) -> Json:
    content: Json = {}
    for media in _media(body):
        items = [described[kind] for kind in _items(media)]
        schema = items[0] if len(items) == 1 else {"anyOf": items}
        if media.type == JSON:
            content[JSON] = {"schema": schema}
        else:
            content[media.type] = {"schema": {"type": "string"}}
            content[media.type] |= {"x-itemSchema": schema} if items else {}
    return content


def _media(body: Any) -> list[Media]:
    choices = () if body is None else body if type(body) is tuple else (body,)
    return [choice if isinstance(choice, Media) else Media(JSON, choice) for choice in choices]


def _items(media: Media) -> tuple[Any, ...]:
    if media.item is None:
        return ()
    return media.item if isinstance(media.item, tuple) else (media.item,)
