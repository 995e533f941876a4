"""The compiled counterpart of `domain.rules`, which every search shares."""
