"""Terms of transmission. R is the product of their factors."""
