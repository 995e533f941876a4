"""The log on Kafka: a Faust agent consumes, and aiokafka transactions write the results."""

from airside.log.kafka.log import KafkaLog

__all__ = ["KafkaLog"]
