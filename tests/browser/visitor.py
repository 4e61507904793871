"""Someone at a browser, who finds things by role and label. Each page reached is inspected."""

from playwright.sync_api import expect


class Visitor:
    def __init__(self, page, inspector, has_javascript=True):
        self.page, self.inspector, self.has_javascript = page, inspector, has_javascript
        self.main = page.get_by_role("main")
        inspector.watch(page)

    def inspect(self, state=""):
        self.inspector.inspect(self.page, state, with_axe=self.has_javascript)

    def open(self, path, state="", status=200):
        assert self.page.goto(path).status == status, path
        self.inspect(state)
        if status != 200:
            self.inspector.expect_status(status)

    def go(self, control, state=""):
        """Click something that loads a page."""
        with self.page.expect_navigation():
            control.click()
        self.inspect(state)

    def button(self, name):
        return self.main.get_by_role("button", name=name).first

    def press(self, name, state=""):
        self.go(self.button(name), state)

    def follow(self, name):
        self.go(self.main.get_by_role("link", name=name).first)

    def menu(self, name):
        self.go(self.page.get_by_role("navigation", name="Main").get_by_role("link", name=name))

    def field(self, label):
        return self.main.get_by_label(label).first

    def fill(self, answers):
        for label, text in answers.items():
            self.field(label).fill(str(text))

    def tick(self, label):
        self.field(label).check()

    def upload(self, label, name, content):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.field(label).set_input_files(file)

    def sees(self, text):
        expect(self.main).to_contain_text(text)
