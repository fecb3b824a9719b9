"""Methods that need no MCMC, and so never import PyMC."""
