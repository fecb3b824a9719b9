"""Eventual counts by the day of the event, from a reporting triangle."""
