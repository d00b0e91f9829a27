"""The entry point. Scripts that pip has already installed import it from here."""

from .commands import main

__all__ = ["main"]
