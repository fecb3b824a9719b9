"""The Stan programs, and the harness through which they are called."""
