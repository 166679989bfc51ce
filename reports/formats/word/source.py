"""The HTML that a Word file is made from, parsed as it is for the PDF."""

import contextlib
from collections.abc import Iterator
from typing import Any, TypeAlias
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2
import tinyhtml5

Html: TypeAlias = Element
Node: TypeAlias = Element | str
NOT_SHOWN = ("head", "style", "script", "template", "[hidden]")


def classes(element: Html) -> list[str]:
    return element.get("class", "").split()


def nodes(element: Html) -> Iterator[Node]:
    """Its text and its children, in order."""
    yield element.text or ""
    for child in element:
        if isinstance(child.tag, str):  # a comment's is not
            yield child
        yield child.tail or ""


def text_of(node: Node) -> str:
    return node if isinstance(node, str) else "".join(map(text_of, nodes(node)))


def _display_rules(rules: list[Any]) -> Iterator[tuple[Any, str]]:
    """The selectors that set `display` on paper, each with its value."""
    for rule in rules:
        if rule.type == "at-rule" and rule.lower_at_keyword == "media" and "print" in tinycss2.serialize(rule.prelude):
            yield from _display_rules(tinycss2.parse_rule_list(rule.content or []))
        elif rule.type == "qualified-rule":
            for each in tinycss2.parse_blocks_contents(rule.content):
                if each.type == "declaration" and each.lower_name == "display":
                    yield rule.prelude, tinycss2.serialize(each.value).strip().lower()


def shown_body(root: Html) -> Html:
    """Empties what the style sheets hide, so that Word shows nothing that an agency keeps out of the PDF."""
    sheet = "".join(style.text or "" for style in root.iter("style")) + f"{','.join(NOT_SHOWN)} {{ display: none }}"
    matcher = cssselect2.Matcher()
    for selectors, display in _display_rules(tinycss2.parse_stylesheet(sheet)):
        with contextlib.suppress(cssselect2.SelectorError):  # as CSS has it
            for selector in cssselect2.compile_selector_list(selectors):
                matcher.add_selector(selector, display)

    def is_hidden(wrapped: Any) -> bool:
        displays = [display for *_, pseudo_element, display in matcher.match(wrapped) if not pseudo_element]
        return displays[-1:] == ["none"] or "display:none" in wrapped.etree_element.get("style", "").replace(" ", "")

    everything = cssselect2.ElementWrapper.from_html_root(root).iter_subtree()
    for element in [each.etree_element for each in everything if is_hidden(each)]:
        element.tag, element.text, element.attrib, element[:] = "span", None, {}, []
    return next(root.iter("body"), root)


def parse_html(html: str) -> Html:
    return tinyhtml5.parse(html, namespace_html_elements=False)
