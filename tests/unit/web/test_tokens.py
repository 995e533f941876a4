import pytest

from airside.domain.errors import BadInput
from airside.web.app import require_safe
from airside.web.callers import Caller
from airside.web.tokens import Tokens

ONE, TWO = "0123456789abcdef", "fedcba9876543210"
CLEAN = f"dispatcher:Zoë Adler:{ONE}\nfeed:fids:{TWO}\n"


def read(data):
    tokens = Tokens()
    tokens.add(data, "tokens.txt")
    return tokens


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode(),
        CLEAN.replace("\n", ",").encode(),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        f"# desks, feeds\n\n Dispatcher : Zoë Adler : {ONE}  # nights\nFEED:fids:{TWO}".encode(),
    ],
)
def test_tokens_read_the_same_however_they_are_saved(data):
    tokens = read(data)
    assert tokens.caller(ONE) == Caller("Zoë Adler", "dispatcher")
    assert tokens.caller(TWO) == Caller("fids", "feed")
    assert tokens.caller(ONE[:-1]) is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ONE, "entry 1: write a token as role:name:secret"),
        (f"{ONE}:anna:viewer", "the role must be"),
        (f"viewer::{ONE}", "the name must"),
        (f"viewer:anna:{ONE[:-1]}", "the secret must have 16"),
        (f"viewer:anna:{ONE}\nfeed:fids:{ONE}", "line 2: an earlier token has the same secret"),
        ("# nobody yet", "holds no token"),
    ],
)
def test_bad_entry_is_named_by_its_place_and_never_repeated(text, cause):
    with pytest.raises(BadInput, match=cause) as raised:
        read(text.encode())
    assert ONE[:-1] not in str(raised.value)


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "localhost.example"])
def test_only_loopback_is_safe_without_tokens(host):
    with pytest.raises(BadInput, match="not loopback"):
        require_safe(host, Tokens())
    require_safe(host, read(CLEAN.encode()))
    for loopback in ("127.0.0.1", "::1", "localhost"):
        require_safe(loopback, Tokens())
