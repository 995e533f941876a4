"""The repair policies. Each is a `RepairPolicy`, and `LiveDay` chooses one by its name."""
