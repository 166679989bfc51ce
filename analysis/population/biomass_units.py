"""The units of the models that need no ages or lengths."""

FILE_UNITS = {"biomass": "the catch's unit", "recruits": "the catch's unit"}
STOCK_UNITS = {"biomass": "mt", "recruits": "mt"}
