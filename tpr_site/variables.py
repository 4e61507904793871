"""Reading settings from the environment, with a message that names the one at fault."""

import json
import os
from collections.abc import Callable
from datetime import time
from typing import Any, TypeVar
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

T = TypeVar("T")


def read(name: str, parse: Callable[[str], T], default: T) -> T:
    """Empty counts as unset. A parser's docstring says what it takes."""
    if not (text := os.environ.get(name, "").strip()):
        return default
    try:
        return parse(text)
    except (ValueError, KeyError, ImproperlyConfigured):
        # The value is left out, because it may hold a password.
        raise ImproperlyConfigured(f"{name} must be {parse.__doc__}") from None


def _only_if(condition: object, value: T) -> T:
    if not condition:
        raise ValueError
    return value


def count(text: str) -> int:
    """a whole number, 0 or more."""
    return _only_if(text.isdecimal(), int(text))


def seconds(text: str) -> int:
    """a whole number of seconds, from 1 to 240."""
    return _only_if(1 <= int(text) <= 240, int(text))


def yes_or_no(text: str) -> bool:
    """true or false."""
    yes, no = ("true", "yes", "on", "1"), ("false", "no", "off", "0")
    return _only_if(text.lower() in yes + no, text.lower() in yes)


def time_of_day(text: str) -> time:
    """a London time, such as 17:00."""
    parsed = time.fromisoformat(text)
    return _only_if(parsed.tzinfo is None, parsed)


def step_days(text: str) -> dict[str, int]:
    """names with 1 to 99 working days each, such as response_period=5,chase=2."""
    pairs = (pair.split("=") for pair in text.split(","))
    return {name.strip(): _only_if(1 <= int(days) <= 99, int(days)) for name, days in pairs}


def log_level(text: str) -> str:
    """DEBUG, INFO, WARNING or ERROR."""
    return _only_if(text.upper() in ("DEBUG", "INFO", "WARNING", "ERROR"), text.upper())


def json_object(text: str) -> dict[str, Any]:
    """a JSON object."""
    parsed = json.loads(text)
    return _only_if(isinstance(parsed, dict), parsed)


def site_url(text: str) -> str:
    """an address with no path, such as https://srt.example.org."""
    url = urlsplit(text)
    is_whole = url.scheme in ("http", "https") and url.hostname and url.path in ("", "/")
    return _only_if(is_whole, f"{url.scheme}://{url.netloc}")


def database_url(text: str) -> dict[str, Any]:
    """like postgres://user:password@host/name or sqlite:////path/to/file."""
    _only_if(urlsplit(text).scheme in ("postgres", "postgresql", "psql", "pgsql", "sqlite"), text)
    return _only_if((config := environ.Env.db_url_config(text)).get("ENGINE"), config)


def email_url(text: str) -> dict[str, Any]:
    """like smtp://host:25 or smtp+tls://user:password@host:587."""
    config = environ.Env.email_url_config(text)
    config["EMAIL_PORT"] = config["EMAIL_PORT"] or {"smtp+ssl": 465, "smtp": 25}.get(
        urlsplit(text).scheme, 587
    )
    return _only_if(config.get("EMAIL_BACKEND"), config)
