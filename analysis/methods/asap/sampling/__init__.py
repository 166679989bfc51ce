"""What MCMC needs of ASAP."""
