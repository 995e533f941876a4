import ssl

import pytest

from airside.cli.log_options import log_settings
from airside.domain.errors import BadInput
from airside.settings import KafkaSettings


@pytest.mark.parametrize(
    ("options", "protocol"),
    [
        ({}, "PLAINTEXT"),
        ({"tls": True}, "SSL"),
        ({"username": "u", "password": "p"}, "SASL_PLAINTEXT"),
        ({"username": "u", "password": "p", "tls": True}, "SASL_SSL"),
    ],
)
def test_the_protocol_follows_from_what_is_given(options, protocol):
    client = KafkaSettings("a:1, [::1]:2", **options).client()
    assert client["security_protocol"] == protocol
    assert client["bootstrap_servers"] == ["a:1", "[::1]:2"]


@pytest.mark.parametrize(
    "options",
    [
        {"kafka": "localhost"},
        {"kafka": "kafka://user:hunter2@localhost:9092"},
        {"kafka": "a:1", "kafka_password": "hunter2"},
        {"kafka": "a:1", "kafka_mechanism": "GSSAPI"},
        {"kafka": "a:1", "topic_prefix": "a b"},
    ],
)
def test_a_wrong_setting_is_bad_input_and_shows_no_secret(options):
    with pytest.raises(BadInput) as error:
        log_settings(**options)
    assert "hunter2" not in str(error.value)


@pytest.mark.parametrize(
    "saved", [b"hunter2", b"\xef\xbb\xbfhunter2\r\n", "hunter2\r\n".encode("utf-16")]
)
def test_a_password_file_is_read_as_editors_save_it(tmp_path, saved):
    (file := tmp_path / "password").write_bytes(saved)
    settings = log_settings(kafka="a:1", kafka_username="u", kafka_password_file=file)
    assert settings.kafka.password == "hunter2"
    assert "hunter2" not in repr(settings)


def test_a_certificate_that_cannot_be_read_is_named(tmp_path):
    (file := tmp_path / "ca.pem").write_text("not a certificate")
    with pytest.raises(BadInput, match=r"ca\.pem"):
        KafkaSettings("a:1", ca_file=file).client()


def test_tls_is_checked_alike_on_every_python(monkeypatch):
    strict = ssl.create_default_context()
    strict.verify_flags |= ssl.VERIFY_X509_STRICT  # as from Python 3.13
    monkeypatch.setattr(ssl, "create_default_context", lambda cafile: strict)
    context = KafkaSettings("127.0.0.1:9092", tls=True).ssl_context()
    assert not context.verify_flags & ssl.VERIFY_X509_STRICT
    assert (context.verify_mode, context.check_hostname) == (ssl.CERT_REQUIRED, True)
