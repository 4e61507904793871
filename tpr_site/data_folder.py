"""The folder that holds an installation's own files. Used by the settings, so no Django here."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

DEFAULT = "data"
DEFAULT_FOR_DEMO = "data/demo"


def prepare(folder: Path) -> Path:
    folder = folder.expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        (folder / "broker").mkdir(exist_ok=True)
    except OSError as error:
        raise SystemExit(
            f"Cannot keep data in {folder}: {error.strerror}. Set TPR_DATA_DIR to another folder."
        ) from None
    return folder


def secret_key(folder: Path) -> str:
    """The installation's own secret, made on first use and readable by its owner alone."""
    path = folder / "secret-key"
    if not path.exists():
        # Linking a finished file means that processes starting together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text().strip()


def holds_demo(folder: Path) -> bool:
    return (folder / "DEMO").exists()


def mark_as_demo(folder: Path) -> None:
    (folder / "DEMO").write_text("This folder holds made-up data. Delete it to start again.\n")


def last_address(folder: Path) -> str:
    """Where `serve` last listened, so that email from other commands links to the same port."""
    path = folder / "address"
    return path.read_text().strip() if path.exists() else "http://127.0.0.1:8000"


def record_address(folder: Path, address: str) -> None:
    (folder / "address").write_text(address)
