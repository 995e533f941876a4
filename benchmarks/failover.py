"""Kills or freezes one broker of three, again and again, while events flow through two instances.

    python -m benchmarks.failover [--rounds 30] [--seed 1]

A broker comes back only once every station has had new answers without it. The brokers take 9 s
to give up on a silent one, which is Kafka's default, and airside runs with its own defaults.
"""

import asyncio
import statistics
import tempfile
from pathlib import Path

from benchmarks.streaming import arguments
from deploy.kafka import Cluster
from harness.soak import failover


def main():
    parser = arguments(__doc__, back_ends=False)
    parser.add_argument("--rounds", type=int, default=30)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    faults = [("freeze", "kill")[number % 2] for number in range(options.rounds)]
    with tempfile.TemporaryDirectory(prefix="airside-") as folder, Cluster(Path(folder)) as cluster:
        count, pauses, exits = asyncio.run(failover(cluster, faults, options.seed, instances=2))
    print(
        f"{options.rounds} rounds; {count:,} change sets, none lost, repeated or out of order, and "
        f"the referee accepts them. Every station had answers again after "
        f"{statistics.median(pauses):.0f} s (median), {max(pauses):.0f} s at most. "
        f"Instances that ended and were restarted: {len(exits)}",
        *exits,
        sep="\n",
    )


if __name__ == "__main__":
    main()
