"""The compiled parts of the repair. They are cached together, under a hash of this folder."""
