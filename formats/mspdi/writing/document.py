"""A whole file as a tree with plain tags, and back, with its namespaces and comments."""

from xml.etree.ElementTree import Element, TreeBuilder, indent, tostring

from rcpsp.formats.mspdi.elements import tree


def parsed(data: bytes) -> Element:
    root = tree(data, TreeBuilder(insert_comments=True, insert_pis=True))
    _declare_namespaces(root, "")
    return root


def as_text(root: Element) -> str:
    indent(root, "\t")
    body = tostring(root, "unicode").replace("\r", "&#13;")
    return f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{body}\n'


def _declare_namespaces(element: Element, inherited: str) -> None:
    if not isinstance(element.tag, str):  # a comment
        return
    namespace, _, element.tag = element.tag.lstrip("{").rpartition("}")
    if namespace != inherited:
        element.set("xmlns", namespace)
    for child in element:
        _declare_namespaces(child, namespace)
