"""What the launcher's fork server loads once, so that each instance starts in a moment."""

from airside.cli.app import build
from airside.engine.live_day import warm_up
from airside.insertion.service import run_insertion  # noqa: F401
from airside.log.kafka.member import Member  # noqa: F401
from airside.serving import Services  # noqa: F401

build()
warm_up()
