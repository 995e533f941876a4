"""Kills the insertion service at random while events flow, then checks every change set.

    python -m benchmarks.soak [--kills 100] [--seed 1] [--on embedded kafka]

Four stations play example days, and one event in twenty is published twice. A follower reads all
the while. On Kafka, two instances share the partitions and either may be killed.
"""

import asyncio
import time

from benchmarks.streaming import arguments, empty_log
from harness.soak import soak


def main():
    parser = arguments(__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    for back_end in options.on:
        began = time.monotonic()
        with empty_log(back_end) as where:
            count = asyncio.run(soak(where, options.kills, options.seed, 2 if where.kafka else 1))
        print(
            f"{back_end}: {options.kills} kills in {time.monotonic() - began:.0f} s; {count:,} "
            "change sets, none lost, repeated or out of order, and the referee accepts them"
        )


if __name__ == "__main__":
    main()
