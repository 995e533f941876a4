import pytest

from airside.domain.errors import BadInput
from harness.feed_builders import aidx, printed

MESSAGE = aidx("AF0010", gate="A2", OFB_EST="10:30", OFB_SCT="10:00", TKO_EST="10:45")


def test_times_are_chosen_by_both_attributes():
    [leg] = printed(MESSAGE)
    assert (leg["flight"], leg["gate"]) == ("AF10", "A2")
    assert (leg["scheduled"], leg["estimated"]) == (
        "2025-03-01T10:00+01:00",
        "2025-03-01T10:30+01:00",
    )
    assert not {"actual", "cancelled", "arrival"} & leg.keys()


@pytest.mark.parametrize(
    "saved",
    [
        f'<?xml version="1.0" encoding="utf-8"?>{MESSAGE}'.encode("utf-16"),
        f'\n <?xml version="1.0" encoding="ISO-8859-1"?><!-- é -->{MESSAGE}'.encode("latin-1"),
        f'<s:Envelope xmlns:s="urn:s"><s:Body><x>{MESSAGE}</x></s:Body></s:Envelope>'.encode(),
        MESSAGE.replace(">CDG<", ">lfpg<").replace(">A2<", ">\n A2\n<").encode(),
    ],
)
def test_encodings_wrappers_and_icao_codes_change_nothing(saved):
    assert printed(saved) == printed(MESSAGE)


def test_a_log_may_hold_one_document_after_another():
    assert len(printed(f'<?xml version="1.0"?>{MESSAGE}\n' * 3)) == 3


def test_a_time_inside_another_element_is_not_the_legs():
    other = '<OperationTime OperationQualifier="OFB" TimeType="ACT">2025-03-01T01:00:00Z'
    inner = f"<TPA_Extension>{other}</OperationTime></TPA_Extension>"
    assert "actual" not in printed(aidx(inner=inner))[0]


def test_hour_24_is_the_next_midnight():
    message = aidx(OFB_SCT="10:00").replace("10:00:00+01:00", "24:00:00Z")
    assert printed(message)[0]["scheduled"] == "2025-03-02T00:00+00:00"


@pytest.mark.parametrize(
    "doctype",
    ['<!ENTITY a "b"><!ENTITY c "&a;&a;">', '<!ENTITY c SYSTEM "no-such-file.txt">'],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_refused(doctype, encoding):
    with pytest.raises(BadInput, match="entities are refused"):
        printed(f"<!DOCTYPE x [{doctype}]>{MESSAGE.replace('A2', '&c;')}".encode(encoding))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MESSAGE[:-30], "not well formed"),
        ("<html></html>", "not AIDX"),
        (MESSAGE.replace("T10:30", "T99:30"), "FlightLeg 1: AF10, OperationTime OFB EST"),
    ],
)
def test_faults_are_named(text, cause):
    with pytest.raises(BadInput, match=cause):
        printed(text)
