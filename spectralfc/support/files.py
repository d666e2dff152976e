"""Writing files without ever leaving half of one, and reading only where allowed."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from spectralfc.errors import InputError

PARTIAL_PREFIX = ".partial-"
PROJECT_FILE, PROJECT_LOCK = "project.json", ".project-lock"

_roots: ContextVar[tuple[Path, ...]] = ContextVar("roots", default=())


@contextmanager
def confined_to(*roots: Path, only_if_confined: bool = False) -> Iterator[None]:
    """Let this thread read under these folders only, beside any that it is confined to already."""
    current = _roots.get()
    added = () if only_if_confined and not current else tuple(root.resolve() for root in roots)
    token = _roots.set(current + added)
    try:
        yield
    finally:
        _roots.reset(token)


def may_read(path: Path) -> bool:
    """Say whether a path, with its links followed, is within this thread's confines.

    A root does not cover the open projects beneath it, so a visitor's own must be a root too.
    """
    if not (roots := _roots.get()):
        return True
    real = path.resolve()
    for folder in (real, *real.parents):
        if folder in roots:
            return True
        if is_open_project(folder):
            break
    return False


def is_open_project(folder: Path) -> bool:
    """Say whether any copy of the app holds a folder's lock."""
    if not os.path.isfile(folder / PROJECT_LOCK):  # noqa: PTH113 (this one never raises)
        return False
    from filelock import FileLock

    try:
        # The short wait outlasts another reader who is asking the same.
        with FileLock(folder / PROJECT_LOCK).acquire(timeout=0.02, poll_interval=0.002):
            return False
    except NotImplementedError:
        return False
    except OSError:  # which a timeout is, too
        return True


@contextmanager
def atomic_path(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` if the block succeeds."""
    path = Path(path)
    scratch = path.with_name(f"{PARTIAL_PREFIX}{secrets.token_hex(6)}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from error


@contextmanager
def atomic_folder(path: Path) -> Iterator[Path]:
    """Yield a scratch path for a folder, which becomes `path` if the block succeeds."""
    scratch = path.with_name(f"{PARTIAL_PREFIX}{secrets.token_hex(6)}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        if path.is_dir():
            path.rmdir()  # which fails unless it is empty
        scratch.rename(path)
    except OSError as error:
        raise _unwritable(path, error) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def replacing_files(folder: Path, main: str, old: Iterable[str]) -> Iterator[Path]:
    """Yield a scratch folder, whose files then replace a set of files in `folder`.

    All the old ones go before a new one comes, and `main` is there only while a set is whole.
    """
    ensure_folder(folder)
    busy = f"Another run is writing to {folder}. Wait for it, or choose another folder."
    scratch = folder / f"{PARTIAL_PREFIX}{main}"
    with exclusive(folder / f".{main}.lock", busy):
        shutil.rmtree(scratch, ignore_errors=True)  # a killed run's
        try:
            scratch.mkdir()
            yield scratch
            new = [path.name for path in scratch.iterdir() if path.name != main]
            for name in (main, *old, *new):
                (folder / name).unlink(missing_ok=True)
            for name in (*new, main):
                (scratch / name).replace(folder / name)
        except OSError as error:
            raise _unwritable(folder, error) from error
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def exclusive(path: Path, refusal: str) -> Iterator[None]:
    """Hold a lock, or refuse if it is held. The system frees it when its holder dies."""
    from filelock import FileLock, Timeout

    lock = FileLock(path, timeout=0)
    try:
        lock.acquire()
    except Timeout as error:
        raise InputError(refusal) from error
    except NotImplementedError:
        pass  # some network file systems have no locks
    except OSError as error:
        raise _unwritable(path.parent, error) from error
    try:
        yield
    finally:
        lock.release()


def ensure_folder(path: Path) -> None:
    """Make a folder, and learn before any long work that it can be written to."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError as error:
        raise _unwritable(path, error) from error


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path} could not be written: {error.strerror or error}. "
        "Choose a place that you can write to, with room to spare."
    )
