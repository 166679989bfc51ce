"""The author's text, exhibits, equations and citations, and the numbering that they share with ours."""
