"""JSON Schema, OpenAPI and AsyncAPI, generated from the message types, routes and topics."""
