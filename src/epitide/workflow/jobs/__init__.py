"""What the workflow's scripts call: each step reads files, asks the library, and writes files."""
