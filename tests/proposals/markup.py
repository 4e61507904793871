"""Reads a page as a browser with no JavaScript would."""

import html
import re
from html.parser import HTMLParser


class Form:
    def __init__(self, action):
        self.action = action
        self.data = {}  # name: the values that would be sent
        self.choices = {}  # name: what a list, radio buttons or tick boxes offer
        self.buttons = []


class _Forms(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.forms, self.ids, self.open, self.control = [], {}, None, None
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        attrs = dict(attributes)
        name, value = attrs.get("name"), attrs.get("value") or ""
        if tag == "form":
            self.open = self.ids[attrs.get("id")] = Form(attrs.get("action", ""))
            self.forms.append(self.open)
        form = self.ids[attrs["form"]] if "form" in attrs else self.open
        if form is None:
            return
        if tag == "button" and name == "do":
            form.buttons.append(value)
        elif tag == "input" and name:
            sent, kind = form.data.setdefault(name, []), attrs.get("type")
            if kind in ("radio", "checkbox"):
                form.choices.setdefault(name, []).append(value or "on")
                sent += [value or "on"] * ("checked" in attrs)
            elif kind != "file":
                sent.append(value)
        elif tag in ("select", "textarea") and name:
            self.control = (tag, name)
            form.data[name] = [""] * (tag == "textarea")
        elif tag == "option" and self.control:
            name = self.control[1]
            form.choices.setdefault(name, []).append(value)
            if "selected" in attrs or not form.data[name]:
                form.data[name] = [value]

    def handle_data(self, data):
        if self.control and self.control[0] == "textarea":
            self.open.data[self.control[1]][0] += data.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag == "form":
            self.open = None
        elif tag in ("select", "textarea"):
            self.control = None


def forms_in(text):
    return _Forms(text).forms


def words_in(text):
    """The text, with a space in place of each tag."""
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", text)).split())
