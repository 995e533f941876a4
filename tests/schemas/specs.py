"""Holds real traffic against the committed OpenAPI and AsyncAPI."""

import json
import re
from functools import cache

from jsonschema import Draft202012Validator

from tests.needs import ROOT

SCHEMAS = ROOT / "schemas"


@cache
def document(name):
    return json.loads((SCHEMAS / name).read_bytes())


def check_record(topic, value):
    asyncapi = document("asyncapi.json")
    [message] = asyncapi["channels"][topic]["messages"].values()
    _validate(value, message["payload"], asyncapi)


def check_exchange(method, path, body, answer):
    """Return the route that the request was for."""
    path, _, query = path.partition("?")
    paths = document("openapi.json")["paths"]
    [route] = [r for r in paths if re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", r), path)]
    operation = paths[route][method.lower()]
    named = {parameter["name"] for parameter in operation["parameters"]}
    assert {pair.partition("=")[0] for pair in query.split("&") if pair} <= named
    if answer.status < 300 and isinstance(body, dict | list):
        media = "application/json" if isinstance(body, dict) else "application/x-ndjson"
        _check_values(operation["requestBody"]["content"][media], body)
    responses = operation["responses"]
    response = responses.get(str(answer.status)) or responses[f"{answer.status // 100}XX"]
    if not answer.body and "content" not in response:
        return method, route
    media = answer.headers.get_content_type()
    content = response["content"][media]
    if media == "application/json":
        _check_values(content, answer.json())
    elif media == "application/x-ndjson":
        _check_values(content, answer.lines())
    elif media == "text/event-stream":
        _check_values(content, map(json.loads, re.findall(rb"^data: (.*)$", answer.body, re.M)))
    return method, route


def _check_values(content, value):
    for item in value if "x-itemSchema" in content else [value]:
        _validate(item, content.get("x-itemSchema", content["schema"]), document("openapi.json"))


def _validate(value, schema, within):
    Draft202012Validator(schema | {"components": within["components"]}).validate(value)
