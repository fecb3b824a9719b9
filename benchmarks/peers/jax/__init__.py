"""The JAX models. All but `client` run in the peers' environment, which has no Epitide."""
