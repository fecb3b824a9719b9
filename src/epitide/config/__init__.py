"""Validated settings. Light to import, because the Snakefile does so on every parse."""
