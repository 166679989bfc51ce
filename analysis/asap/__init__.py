"""Statistical catch at age, as in ASAP3 (Legault and Restrepo 1998; NOAA Fisheries Toolbox 2012)."""
