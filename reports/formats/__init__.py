"""From HTML to PDF, and the typeface of both."""
