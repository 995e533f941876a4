from harness.referee import judge

__all__ = ["judge"]
