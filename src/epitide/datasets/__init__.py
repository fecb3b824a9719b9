"""Upstream files and users' files, turned into validated tidy tables."""
