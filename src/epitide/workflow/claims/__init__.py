"""From a study's fits to findings, and from findings to verdicts on published claims."""
