"""One module a study: from its fits to tables and the values of its claims."""
