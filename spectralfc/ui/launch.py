"""Starting the app's server, for `spectralfc app`."""

import os
import re
import socket
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from spectralfc.errors import InputError
from spectralfc.settings import check_count
from spectralfc.support.files import PROJECT_FILE
from spectralfc.ui.server import startup
from spectralfc.ui.server.access import DATA_ROOT_VARIABLE, PROXIED_VARIABLE, is_loopback

LOOPBACK = "127.0.0.1"
_FIRST_NEEDED = ("forms.controls", "explorer.mounting", "forms.study.questions")
_HOST_NAME = re.compile(r"(\*\.)?[\w.-]+")

# As in .streamlit/config.toml. As flags they hold in any folder, and over the user's settings.
STREAMLIT_OPTIONS: dict[str, Any] = {
    "server.address": LOOPBACK,
    "server.showEmailPrompt": False,
    "server.fileWatcherType": "none",
    "server.maxUploadSize": 2000,
    "browser.gatherUsageStats": False,
    "client.showErrorDetails": "none",
    "client.showErrorLinks": "false",
    "client.toolbarMode": "viewer",
    "runner.magicEnabled": False,
    "global.disableWidgetStateDuplicationWarning": True,
    "theme.baseFontSize": 15,
    "theme.light.primaryColor": "#1f6fb2",
    "theme.dark.primaryColor": "#3d8fd6",
}


def launch(
    paths: Sequence[str | Path] = (),
    *,
    port: int | None = None,
    host: str | None = None,
    data_root: str | Path | None = None,
    allowed_hosts: Sequence[str] = (),
    base_path: str | None = None,
    open_browser: bool = True,
    load_options: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> None:
    """Serve the app until interrupted.

    Parameters
    ----------
    paths : list of paths
        One person's scans, one saved result, a cohort's results or a project, to open.
    port : int, optional
        By default the first free one from 8501.
    host : str, optional
        The address to listen on: loopback by default.
    data_root : path, optional
        The only folder in which visitors may name files. Without it they may name any file on
        loopback, and none on another address.
    allowed_hosts : list of str
        The names under which a proxy offers the app.
    base_path : str, optional
        The start of every path, where a proxy does not take it off.
    open_browser : bool
        Whether to open the app in the default browser.
    load_options : dict, optional
        Keyword arguments for `spectralfc.load`.
    workers, scheduler : optional
        Where a study's people are analysed, as in `spectralfc.analyze_cohort`.
    """
    host = host or LOOPBACK
    if workers is not None:
        check_count(workers, "workers")
    startup.workers, startup.scheduler = workers, scheduler
    _start_with(paths, load_options or {})
    if data_root is not None:
        if not Path(data_root).is_dir():
            raise InputError(f"{data_root} is not a folder. Give --data-root one that exists.")
        os.environ[DATA_ROOT_VARIABLE] = str(Path(data_root).resolve())
    _check_address(host, port)

    flags = streamlit_flags(host, port, open_browser, allowed_hosts, base_path)
    if allowed_hosts:
        os.environ[PROXIED_VARIABLE] = "1"
    startup.start_warming([f"spectralfc.ui.{name}" for name in _FIRST_NEEDED])

    from streamlit.web import cli

    cli.main(["run", str(startup.APP_ROOT / "app.py"), *flags], "streamlit", standalone_mode=False)


def streamlit_flags(
    host: str,
    port: int | None,
    open_browser: bool,
    allowed_hosts: Sequence[str] = (),
    base_path: str | None = None,
) -> list[str]:
    """The flags for `streamlit run`."""
    options = STREAMLIT_OPTIONS | {"server.address": host, "server.headless": not open_browser}
    if port is not None:
        options["server.port"] = port
    if host in ("0.0.0.0", "::"):
        # Otherwise Streamlit asks a web service for this machine's public address, to print it.
        options["browser.serverAddress"] = socket.gethostname()
    if base_path:
        options["server.baseUrlPath"] = base_path.strip("/")
    flags = [f"--{name}={value}" for name, value in options.items()]
    for name in allowed_hosts:
        if not _HOST_NAME.fullmatch(name):
            message = f"{name} is not a host's name. Give --allow-host one such as hub.example.org."
            raise InputError(message)
        # A proxy may pass on the browser's name for it only as the origin.
        flags.append(f"--server.corsAllowedOrigins=https://{name}")
    if allowed_hosts or (is_loopback(host) and "STREAMLIT_SERVER_ALLOWED_HOSTS" not in os.environ):
        # A web page could otherwise reach the app by pointing a name of its own at loopback.
        names = "localhost", LOOPBACK, host, *allowed_hosts
        flags += [f"--server.allowedHosts={name}" for name in names]
    return flags


def _start_with(paths: Sequence[str | Path], options: Mapping[str, Any]) -> None:
    if not paths:
        return
    from spectralfc.cohort.roster import QUALITY_FILE
    from spectralfc.store.containers import kind_of
    from spectralfc.ui.server.sources import Files, Source

    for path in paths:
        if not Path(path).exists():
            raise InputError(f"{path} does not exist. Check its spelling.")
    given = {name: value for name, value in options.items() if value is not None}
    source = Source(Files(tuple(Path(path).absolute() for path in paths)), given)
    first = source.files.paths[0]
    if (first / PROJECT_FILE).is_file():
        from spectralfc.ui.state.project_file import read_state

        read_state(first)
        startup.project = first
    elif (first / QUALITY_FILE).is_file() or kind_of(first).endswith(
        ("group result", "time result", "prediction")
    ):
        startup.study = source
    else:
        startup.source = source


def _check_address(host: str, port: int | None) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port or 0), family=family).close()
    except (OSError, OverflowError) as error:
        place = host if port is None else f"{host}, port {port}"
        raise InputError(
            f"The app cannot listen on {place}: {error}. Choose another --port or --host."
        ) from error
