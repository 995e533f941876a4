"""What happened on a day that has been lived: planned against actual."""
