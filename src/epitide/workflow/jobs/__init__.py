"""What the workflow's scripts call: each job reads files, asks the library, and writes files."""
