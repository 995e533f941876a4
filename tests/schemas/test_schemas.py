import copy
import json
import shutil
import subprocess
import tarfile

import jsonschema
import openapi_spec_validator
import pytest

from airside.cli.commands.schemas import schemas
from airside.demo.day import demo_day, demo_events
from deploy.kafka import cache
from tests.builders import command_doc, doc, event_doc, shift, task
from tests.needs import ROOT, need
from tests.schemas.compatibility import breaking_changes
from tests.schemas.specs import SCHEMAS, document

RELEASED = ROOT / "tests/schemas/released"
ASYNCAPI_SPECS = "6.11.1"


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("schemas")
    schemas(folder)
    return {path.name: json.loads(path.read_bytes()) for path in folder.iterdir()}


def test_committed_schemas_are_those_of_the_types(generated):
    committed = {path.name: document(path.name) for path in SCHEMAS.glob("*.json")}
    stale = [
        name for name in {*generated, *committed} if generated.get(name) != committed.get(name)
    ]
    assert not stale, "run `airside schemas schemas`"


@pytest.mark.parametrize("name", ["openapi.json", "asyncapi.json"])
def test_no_change_breaks_a_program_written_to_the_last_release(generated, name):
    assert breaking_changes(json.loads((RELEASED / name).read_bytes()), generated[name]) == []


def test_openapi_is_valid(generated):
    openapi_spec_validator.validate(generated["openapi.json"])


def test_asyncapi_is_valid_by_the_official_schema(generated):
    archive = cache() / f"asyncapi-specs-{ASYNCAPI_SPECS}.tgz"
    if not archive.exists():
        npm = need(shutil.which("npm"), "npm is not on PATH; it fetches AsyncAPI's own schema")
        archive.parent.mkdir(parents=True, exist_ok=True)
        command = [npm, "pack", f"@asyncapi/specs@{ASYNCAPI_SPECS}"]
        subprocess.run(command, cwd=archive.parent, capture_output=True, check=False)
        need(archive.exists(), "npm could not fetch @asyncapi/specs")
    with tarfile.open(archive) as files:
        official = json.load(files.extractfile("package/schemas/3.0.0-without-$id.json"))
    validator = jsonschema.Draft7Validator(official)
    validator.validate(generated["asyncapi.json"])
    assert not validator.is_valid(generated["asyncapi.json"] | {"operations": {"x": {}}})


def test_json_schemas_take_real_messages_and_refuse_wrong_ones(generated):
    def validator(name):
        schema = generated[f"{name}.schema.json"]
        jsonschema.Draft202012Validator.check_schema(schema)
        return jsonschema.Draft202012Validator(schema)

    validator("day").validate(json.loads(demo_day()))
    validator("timetable").validate(doc([task("t", "08:00", "09:00")], [shift("s")]))
    events, commands = validator("event"), validator("command")
    for line in demo_events()[:100]:
        events.validate(json.loads(line))
    commands.validate(command_doc("pin", task="t"))
    assert not commands.is_valid(command_doc("pin"))
    assert not events.is_valid(event_doc("flight_exploded", "08:00", flight="F"))


def edited(document, path, value):
    changed = place = copy.deepcopy(document)
    *steps, last = path.split()
    for step in steps if steps[0] in changed else ["components", "schemas", *steps]:
        place = place[step]
    if value is None:
        del place[last]
    else:
        place[last] = value(place[last]) if callable(value) else value
    return changed


@pytest.mark.parametrize("name", ["openapi.json", "asyncapi.json"])
@pytest.mark.parametrize(
    ("path", "value", "breaks"),
    [
        ("ChangeSet properties removed", None, True),
        ("ChangeSet properties version type", "string", True),
        ("ChangeSet properties version type", ["integer", "null"], True),
        ("ChangeSet properties paused default", True, True),
        ("ChangeSet required", lambda names: [n for n in names if n != "bound"], True),
        ("ChangeSet properties outcome enum", lambda values: [*values, "guessed"], True),
        ("Bound properties open", None, True),
        ("FlightMoved required", lambda names: [*names, "team"], True),
        ("FlightMoved properties flight maxLength", 10, True),
        ("FlightMoved properties type enum", ["gate_changed"], True),
        ("Assign properties force", None, True),
        ("ChangeSet properties extra", {"type": "string"}, False),
        ("ChangeSet required", lambda names: [*names, "tasks"], False),
        ("FlightMoved properties extra", {"type": "string"}, False),
        ("FlightMoved properties flight maxLength", 10_000, False),
        ("FlightMoved required", lambda names: [n for n in names if n != "at"], False),
    ],
)
def test_breaking_change_to_a_message_is_told_from_a_safe_one(generated, name, path, value, breaks):
    assert bool(breaking_changes(generated[name], edited(generated[name], path, value))) == breaks


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("openapi.json", "paths /v1/feed", None),
        ("openapi.json", "paths /v1/feed post parameters", []),
        ("openapi.json", "paths /v1/events post x-roles", ["dispatcher"]),
        ("openapi.json", "paths /healthz get security", [{"token": []}]),
        ("asyncapi.json", "channels changes address", "airside.deltas"),
        ("asyncapi.json", "channels events bindings kafka partitions", 24),
    ],
)
def test_route_or_topic_that_goes_or_closes_is_a_breaking_change(generated, name, path, value):
    assert breaking_changes(generated[name], edited(generated[name], path, value))
