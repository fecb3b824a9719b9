"""What can go wrong with a peer."""


class UnavailableError(Exception):
    """A peer cannot be installed, built or run on this machine. The others go on without it."""


class DisagreementError(Exception):
    """A peer is not the same model or algorithm, so a ratio of their times would mean nothing."""
