"""The compiled parts of the live search. They are cached together."""
