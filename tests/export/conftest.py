from sources.conftest import load, postgres

__all__ = ["load", "postgres"]
