"""From tidy tables to the validated arrays that a model family is built from."""
