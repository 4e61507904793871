"""One zip that holds an installation: the database in its own format, and every stored file."""

import json
import os
import sqlite3
import subprocess
import zlib
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.apps import apps
from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import CommandError
from django.db import connection
from django.db.models import FileField
from django.utils import timezone

from tpr_site import data_folder, database

MANIFEST = "backup.json"
DATABASE = "database"
FILES = "files/"


def back_up(target: Path) -> dict[str, Any]:
    """Safe while people work: the files are read after the snapshot that refers to them."""
    if target.exists():
        raise CommandError(f"{target} already exists. Choose another name.")
    if not target.parent.is_dir():
        raise CommandError(f"There is no folder {target.parent}.")
    manifest = {
        "made": timezone.now().isoformat(timespec="seconds"),
        "database": connection.display_name,
        "demo": settings.DEMO,
    }
    needed = _files_referred_to()
    stored = set()
    # Drafted beside the target, so that a backup under its final name is always whole.
    with TemporaryDirectory(dir=target.parent) as scratch:
        dump, draft = Path(scratch, DATABASE), Path(scratch, "draft")
        _dump_database(dump)
        with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(MANIFEST, json.dumps(manifest))
            archive.write(dump, DATABASE)
            for name in _stored_files():
                with (
                    suppress(FileNotFoundError),  # removed from a draft since it was listed
                    default_storage.open(name) as source,
                    archive.open(FILES + name, "w", force_zip64=True) as member,
                ):
                    copyfileobj(source, member)
                    stored.add(name)
        draft.chmod(0o600)
        draft.rename(target)
    lost = sorted((needed & _files_referred_to()) - stored)
    return {**manifest, "files": len(stored), "missing_files": lost}


def restore(source: Path) -> dict[str, Any]:
    """Only into an empty installation, because nothing may overwrite an audit trail."""
    if database.is_in_use():
        raise CommandError(
            "This installation already holds data. Restore into a new TPR_DATA_DIR, or with "
            "DATABASE_URL naming a new database."
        )
    manifest = _read_manifest(source)
    if manifest["database"] != connection.display_name:
        raise CommandError(
            f"{source} is a backup of {manifest['database']}, "
            f"and this installation uses {connection.display_name}."
        )
    if manifest["demo"] and not settings.EMBEDDED_DATABASE:
        raise CommandError(f"{source} holds the demo, which runs only on the embedded database.")
    with ZipFile(source) as archive, TemporaryDirectory(dir=settings.DATA_DIR) as scratch:
        # Files first: until the database is in, an interrupted restore can be run again.
        members = [name for name in archive.namelist() if name.startswith(FILES)]
        for member in members:
            name = member.removeprefix(FILES)
            default_storage.delete(name)
            with archive.open(member) as content:
                file = File(content)
                file.size = archive.getinfo(member).file_size
                default_storage.save(name, file)
        if manifest["demo"]:
            data_folder.mark_as_demo(settings.DATA_DIR)
        _load_database(Path(archive.extract(DATABASE, scratch)))
    database.migrate()
    return {**manifest, "files": len(members)}


def _read_manifest(source: Path) -> dict[str, Any]:
    """Reads the whole zip, so that a damaged one is refused before anything changes."""
    faults = (BadZipFile, KeyError, TypeError, ValueError, EOFError, RuntimeError, zlib.error)
    with suppress(*faults), ZipFile(source) as archive:
        manifest = json.loads(archive.read(MANIFEST))
        if DATABASE in archive.namelist() and archive.testzip() is None:
            return {key: manifest[key] for key in ("made", "database", "demo")}
    raise CommandError(f"{source} is damaged, or is not a backup of SRT Desk.")


def _stored_files(folder: str = "") -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    yield from (folder + name for name in files)
    for name in folders:
        yield from _stored_files(f"{folder}{name}/")


def _files_referred_to() -> set[str]:
    return {
        name
        for model in apps.get_models()
        for field in model._meta.fields
        if isinstance(field, FileField)
        for name in model._base_manager.values_list(field.name, flat=True)
        if name
    }


def _dump_database(path: Path) -> None:
    if connection.vendor == "sqlite":
        connection.ensure_connection()
        with closing(sqlite3.connect(path)) as copy:
            connection.connection.backup(copy)
    else:
        _run_client("pg_dump", "--format=custom", "--compress=0", f"--file={path}")


def _load_database(path: Path) -> None:
    if connection.vendor == "sqlite":
        connection.ensure_connection()
        with closing(sqlite3.connect(path)) as copy:
            copy.backup(connection.connection)
        return
    # Empty tables from `migrate` may be newer than the backup, which would not know to drop them.
    with connection.cursor() as cursor:
        for table in connection.introspection.django_table_names(only_existing=True):
            cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)} CASCADE")
    options = ["--clean", "--if-exists", "--single-transaction", "--no-owner", "--no-privileges"]
    _run_client("pg_restore", *options, str(path))


def _run_client(program: str, *arguments: str) -> None:
    # Django's recipe for psql, which keeps the password off the command line.
    psql, secrets = connection.client.settings_to_cmd_args_env(connection.settings_dict, [])
    _, *server, name = psql
    try:
        subprocess.run(
            [program, *server, "--no-password", f"--dbname={name}", *arguments],
            env={**os.environ, **(secrets or {})},
            capture_output=True,
            text=True,
            check=True,
        )
    except FileNotFoundError:
        raise CommandError(f"Install PostgreSQL's client: {program} is not on the PATH.") from None
    except subprocess.CalledProcessError as error:
        raise CommandError(" ".join(error.stderr.split())) from None
