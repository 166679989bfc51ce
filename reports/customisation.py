"""What a report takes from the workspace besides the results."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Extras:
    agency: str | None = None
    logo: str | None = None  # a data URL
    page_size: str = "letter"
    reference_docx: tuple[str, bytes] | None = field(default=None, kw_only=True)  # its name and its content
    templates: dict[str, str] = field(default_factory=dict)  # text by the name of the template that it replaces
    texts: dict[str, str] = field(default_factory=dict)  # Markdown by its path in the workspace
