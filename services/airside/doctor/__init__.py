"""The checks of `airside doctor`. Each yields findings, and changes nothing that matters."""
