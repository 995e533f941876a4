"""The log on Kafka. Faust shares out the partitions, and aiokafka reads and writes them."""
