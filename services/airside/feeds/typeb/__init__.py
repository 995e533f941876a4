"""IATA Type B, the teletype messages: MVT, MVA, DIV and ASM."""
