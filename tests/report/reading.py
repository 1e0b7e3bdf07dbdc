"""Reads a page without a browser."""

import json
from html.parser import HTMLParser


class Page(HTMLParser):
    """`text` is what stands outside scripts and styles, and `links` are all addresses."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self._words, self._scripts = [], [], [], {}
        self._inside = None
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join("".join(self._words).split())

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        self.tags.append(tag)
        self.links += [attributes[name] for name in ("href", "src") if name in attributes]
        if tag in ("script", "style"):
            self._inside = self._scripts.setdefault(attributes.get("id"), [])
        elif tag in ("td", "dd", "dt", "p"):
            self._words.append(" ")

    def handle_endtag(self, tag):
        self._inside = None

    def handle_data(self, data):
        (self._words if self._inside is None else self._inside).append(data)

    def data(self, name):
        return json.loads("".join(self._scripts[f"data-{name}"]))
