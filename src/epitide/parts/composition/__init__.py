"""What components are composed with: a calendar, the two forms of a model, and the model."""
