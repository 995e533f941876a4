"""The yardstick of `benchmarks.throughput`: a bare aiokafka loop that copies events exactly once.

python -m benchmarks.throughput_copy_loop HOST:PORT PREFIX RECORDS_PER_TRANSACTION
"""

import asyncio
import sys

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer


async def copy(servers, prefix, batch):
    group = f"{prefix}-insertion"
    consumer = AIOKafkaConsumer(
        f"{prefix}.events",
        bootstrap_servers=servers,
        group_id=group,
        enable_auto_commit=False,
        auto_offset_reset="earliest",
        isolation_level="read_committed",
    )
    producer = AIOKafkaProducer(bootstrap_servers=servers, transactional_id=prefix)
    async with producer, consumer:
        while True:
            if not (fetched := await consumer.getmany(timeout_ms=1000, max_records=int(batch))):
                continue
            async with producer.transaction():
                sends = [
                    await producer.send(f"{prefix}.changes", r.value, r.key, r.partition)
                    for records in fetched.values()
                    for r in records
                ]
                await asyncio.gather(*sends)
                offsets = {at: records[-1].offset + 1 for at, records in fetched.items()}
                await producer.send_offsets_to_transaction(offsets, group)


if __name__ == "__main__":
    asyncio.run(copy(*sys.argv[1:]))
