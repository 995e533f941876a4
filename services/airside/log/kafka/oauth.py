"""Access tokens for SASL OAUTHBEARER: from a file, or from an OAuth 2 server."""

from __future__ import annotations

import time
from typing import Any
from urllib.parse import quote_plus

import aiohttp
from aiokafka.abc import AbstractTokenProvider

from airside.domain.errors import BadInput
from airside.monitoring.logging import hide_secrets
from airside.settings import KafkaSettings, read_secret, tls_context


class NoToken(OSError):
    """An `OSError`, so that aiokafka tries again as it does after any failure to connect."""


class AccessTokens(AbstractTokenProvider):  # type: ignore[misc]
    """Every new connection asks for a token, on whichever thread's loop it is made."""

    def __init__(self, kafka: KafkaSettings) -> None:
        self._kafka = kafka
        self._token, self._good_until = "", 0.0

    def extensions(self) -> dict[str, str]:
        return dict(self._kafka.token_extensions)

    async def token(self) -> str:
        if file := self._kafka.token_file:
            try:
                return read_secret(file).strip()  # read each time, since another program renews it
            except (BadInput, OSError) as error:
                raise NoToken(f"--kafka-token-file: {error}") from None
        if time.time() >= self._good_until:
            try:
                granted = await self._ask()
                token, seconds = str(granted["access_token"]), float(granted.get("expires_in", 60))
            except (aiohttp.ClientError, OSError, ValueError, LookupError, TypeError) as error:
                raise NoToken(f"--kafka-token-url gave no access token: {error!r}") from None
            hide_secrets([token])
            self._token, self._good_until = token, time.time() + seconds / 2
        return self._token

    async def _ask(self) -> Any:
        """The client credentials grant of RFC 6749."""
        kafka = self._kafka
        form = {"grant_type": "client_credentials"}
        form |= {"scope": kafka.token_scope} if kafka.token_scope else {}
        login = aiohttp.encode_basic_auth(
            quote_plus(kafka.username or ""), quote_plus(kafka.password or "")
        )
        async with (
            aiohttp.ClientSession(timeout=aiohttp.ClientTimeout(kafka.timeout_seconds)) as web,
            web.post(
                kafka.token_url or "",
                data=form,
                headers={"Authorization": login},
                ssl=tls_context(kafka.token_ca_file),
                allow_redirects=False,  # the secret is for this server alone
            ) as answer,
        ):
            if answer.status != 200:
                raise ValueError(f"it answered {answer.status} {answer.reason}")
            return await answer.json(content_type=None)
