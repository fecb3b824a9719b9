"""The plain nowcast's checks."""

from epitide.models.nowcast.plausibility import assemble_checked

__all__ = ["assemble_checked"]
