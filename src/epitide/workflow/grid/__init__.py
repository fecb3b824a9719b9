"""What every study's grid is made of. The Snakefile imports this, so it is light."""
