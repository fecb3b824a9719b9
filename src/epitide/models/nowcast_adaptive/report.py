"""This family's part of the report of `epitide fit` is the plain nowcast's."""

from epitide.models.nowcast.report import describe

__all__ = ["describe"]
