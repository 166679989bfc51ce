"""The author's Markdown, from its source to HTML."""
