"""Parameters, objectives with exact derivatives, the optimiser and the sampler."""
