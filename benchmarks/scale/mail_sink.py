"""A loopback mail server that only counts, so that it adds little to either side's time."""

import asyncio
import multiprocessing
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from aiosmtpd.smtp import SMTP

HOST = "127.0.0.1"


@dataclass(frozen=True)
class Sink:
    port: int
    received: Callable[[], int]


@dataclass
class _Counter:
    count: Any

    async def handle_DATA(self, *_: object) -> str:
        self.count.value += 1
        return "250 OK"


def _serve(listener: socket.socket, count: Any) -> None:
    loop = asyncio.new_event_loop()
    starting = loop.create_server(lambda: SMTP(_Counter(count), hostname=HOST), sock=listener)
    loop.run_until_complete(starting)
    loop.run_forever()


@contextmanager
def mail_sink() -> Iterator[Sink]:
    context = multiprocessing.get_context("spawn")
    count = context.Value("i", 0)
    # Naming the protocol lets asyncio turn off Nagle's delay, as mail servers do.
    with socket.socket(proto=socket.IPPROTO_TCP) as listener:
        listener.bind((HOST, 0))
        listener.listen()
        server = context.Process(target=_serve, args=(listener, count))
        server.start()
        try:
            yield Sink(listener.getsockname()[1], lambda: count.value)
        finally:
            server.terminate()
            server.join()
