"""What the notebooks use to show, explore and check their results."""

from .page import Lesson

__all__ = ["Lesson"]
