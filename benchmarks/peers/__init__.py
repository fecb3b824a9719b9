"""The same models and algorithms in other tools, each written to be as fast as it can."""
