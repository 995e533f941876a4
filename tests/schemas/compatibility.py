"""Finds the changes to OpenAPI and AsyncAPI that would break a program written to the old ones.

What we take must still hold all that it held, and what we send may hold nothing new, but for
fields, which readers ignore.
"""

from functools import cache

_LOWER = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
_UPPER = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
_INSIDE = ("items", "additionalProperties", "propertyNames")


def breaking_changes(old, new):
    before, after = _promises(old), _promises(new)
    inline_old, inline_new, found = _inliner(old), _inliner(new), []
    for place, (direction, schema) in before.items():
        if place not in after:
            found.append(f"{place} is gone")
            continue
        was, now = inline_old(schema), inline_new(after[place][1])
        writer, reader = (was, now) if direction == "takes" else (now, was)
        found += _unreadable(writer, reader, place, old_is_writer=direction == "takes")
    return found


def _promises(document):
    """Place → whether we take or send it, and its schema."""
    found, inlined = {}, _inliner(document)
    for path, operations in document.get("paths", {}).items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            found[route] = "takes", {"enum": operation["x-roles"]} if operation["security"] else {}
            for parameter in operation["parameters"]:
                found[f"{route} ?{parameter['name']}"] = "takes", parameter["schema"]
            bodies = [("body", "takes", operation.get("requestBody", {}))]
            bodies += [(status, "sends", body) for status, body in operation["responses"].items()]
            for name, direction, body in bodies:
                for media, content in body.get("content", {}).items():
                    schema = content.get("x-itemSchema", content["schema"])
                    found[f"{route} {name} {media}"] = direction, schema
    for operation in document.get("operations", {}).values():
        channel = inlined(operation["channel"])
        direction = "takes" if operation["action"] == "receive" else "sends"
        partitions = channel["bindings"]["kafka"]["partitions"]
        for message in channel["messages"].values():
            place = f"{direction} {message['contentType']} on {channel['address']}/{partitions}"
            found[place] = direction, message["payload"]
    return found


def _inliner(document):
    """A function that replaces each reference in a value with what it refers to."""

    @cache
    def target(reference):
        found = document
        for step in reference.split("/")[1:]:
            found = found[step]
        return inlined(found)

    def inlined(value):
        if isinstance(value, list):
            return [inlined(item) for item in value]
        if not isinstance(value, dict):
            return value
        own = {key: inlined(item) for key, item in value.items() if key != "$ref"}
        return target(value["$ref"]) | own if "$ref" in value else own

    return inlined


def _choices(schema):
    """Each alternative by itself, with one type."""
    if isinstance(schema, bool):
        return [{}] * schema
    if "anyOf" in schema or "oneOf" in schema:
        options = schema.get("anyOf") or schema["oneOf"]
        return [choice for option in options for choice in _choices(option)]
    if isinstance(schema.get("type"), list):
        return [schema | {"type": kind} for kind in schema["type"]]
    return [schema]


def _unreadable(writer, reader, place, *, old_is_writer):
    """Why some value that `writer` allows is not allowed by `reader`."""
    if writer == reader:
        return []
    found = []
    for written in _choices(writer):
        readers = [c for c in _choices(reader) if _tag(c) == _tag(written)] or _choices(reader)
        reasons = [_differences(written, read, place, old_is_writer) for read in readers]
        found += min(reasons, key=len)
    return found


def _tag(schema):
    return schema.get("type"), schema.get("properties", {}).get("type", {}).get("enum")


def _differences(writer, reader, place, old_is_writer):
    def changed(what, key):
        values = writer.get(key), reader.get(key)
        return "{}: {} was {}, is {}".format(place, what, *values[:: 1 if old_is_writer else -1])

    kinds = writer.get("type"), reader.get("type")
    if kinds[1] not in (None, kinds[0]) and kinds != ("integer", "number"):
        return [changed("the type", "type")]
    found = [
        changed(key, key)
        for key in reader
        if (key in _LOWER and writer.get(key, float("-inf")) < reader[key])
        or (key in _UPPER and writer.get(key, float("inf")) > reader[key])
        or (key in ("pattern", "format", "const") and writer.get(key) != reader[key])
        or (key == "enum" and not ("enum" in writer and set(writer[key]) <= set(reader[key])))
    ]
    # A field that is left out stands for its default.
    if "default" in writer and "default" in reader and writer["default"] != reader["default"]:
        found.append(changed("the default", "default"))
    for name in sorted(set(reader.get("required", ())) - set(writer.get("required", ()))):
        found.append(f"{place}.{name} is {'now' if old_is_writer else 'no longer'} required")
    written, read = writer.get("properties", {}), reader.get("properties", {})
    was, now = (written, read) if old_is_writer else (read, written)
    found += [f"{place}.{name} is gone" for name in was if name not in now]
    parts = [(f"{place}.{name}", written[name], read[name]) for name in written if name in read]
    parts += [(f"{place}[]", writer.get(key, {}), reader[key]) for key in _INSIDE if key in reader]
    for inner, inner_writer, inner_reader in parts:
        found += _unreadable(inner_writer, inner_reader, inner, old_is_writer=old_is_writer)
    return found
