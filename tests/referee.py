from harness.referee import judge, score

__all__ = ["judge", "score"]
