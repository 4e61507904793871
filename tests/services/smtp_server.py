"""A mail server for the tests, run as `python smtp_server.py PORT FOLDER`."""

import asyncio
import sys
import time
from pathlib import Path

from aiosmtpd.smtp import SMTP


class Handler:
    def __init__(self, folder):
        self.folder = folder

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("refused"):
            return "550 No such mailbox"
        if address.startswith("deferred"):
            return "450 Try again later"
        if address.startswith("cut-off"):
            server.transport.abort()
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if envelope.rcpt_tos[0].startswith("disk-full"):
            return "452 Out of storage"
        draft = self.folder / f"{time.time_ns()}.draft"
        draft.write_bytes(envelope.content)
        draft.rename(draft.with_suffix(".eml"))
        await asyncio.sleep(float((self.folder / "delay").read_text() or 0))
        while (self.folder / f"hold-{envelope.rcpt_tos[0]}").exists():
            await asyncio.sleep(0.05)
        return "250 OK"


async def serve(port, folder):
    server = await asyncio.get_running_loop().create_server(
        lambda: SMTP(Handler(folder), hostname="localhost"), "127.0.0.1", port
    )
    print("Listening", flush=True)
    await server.serve_forever()


if __name__ == "__main__":
    asyncio.run(serve(int(sys.argv[1]), Path(sys.argv[2])))
