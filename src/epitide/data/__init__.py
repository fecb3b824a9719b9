"""The data that ship inside the package."""
