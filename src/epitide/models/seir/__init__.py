"""SEIR: weekly cases by age group, anchored by serosurveys (Bouman et al. 2023)."""
