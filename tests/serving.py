"""`serve`, run and visited as a person would."""

import re

from tests.processes import Process, free_port, web_session


class Served(Process):
    def __init__(self, program, *arguments, folder, env):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        command = [*program, "serve", *arguments, "--port", self.port]
        log = folder / f"serve-{self.port}.log"
        super().__init__(command, log=log, ready="Ctrl-C stops it", env=env, cwd=folder)
        self.browser = web_session()

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.kill()
            raise

    def __exit__(self, *error):
        self.stop()
        print(self.output)

    def get(self, path):
        return self.browser.get(self.url + path, timeout=60)

    def submit(self, path, **fields):
        page = self.get(path)
        fields["csrfmiddlewaretoken"] = self.browser.cookies["csrftoken"]
        return self.browser.post(page.url, fields, timeout=60)

    def static_files_on(self, page):
        return re.findall(r'(?:href|src)="(/static/[^"]+)"', page.text)

    def sign_in_to_demo(self, role):
        """With the password that it printed."""
        email, password = re.findall(rf"^({role}@\S+) +(\S+)", self.output, re.MULTILINE)[-1]
        return self.submit("/accounts/login/", username=email, password=password)
