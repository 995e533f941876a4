"""The recorded day that ships with the package, played through the services."""
