"""The uncertainties that the results show."""
