"""The author's text, citations, and the numbering of exhibits."""
