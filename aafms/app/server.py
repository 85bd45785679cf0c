"""Starting and stopping the app's web server."""

import secrets
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import uvicorn

from aafms.app.examples import add_examples
from aafms.app.frame import build_app
from aafms.app.guard import LOOPBACK, Guard
from aafms.app.jobs import Jobs
from aafms.app.workspace import Workspace
from aafms.errors import InputError
from aafms.records.limits import MAX_MEGABYTES

# Base64 makes a file a third larger, and the importer's own limit has to be the one that is met.
_MAX_MESSAGE_BYTES = 2 * MAX_MEGABYTES * 1_000_000
_SHUTDOWN_SECONDS = 2


def serve(
    folder: Path | None, port: int, open_browser: bool, announce: Callable[[str], None]
) -> None:
    """Serve the records in `folder`, or else the examples, until interrupted.

    A `port` of 0 is any free one. `announce` is given the address as soon as it can be opened.
    """
    with _listener(port) as listener, _workspace(folder) as workspace, Jobs() as jobs:
        token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
        config = uvicorn.Config(
            Guard(build_app(workspace, jobs), token, port),
            lifespan="off",
            log_level="warning",  # a log of requests would hold the token
            proxy_headers=False,
            ws_max_size=_MAX_MESSAGE_BYTES,
            ws_ping_interval=None,  # a long import must not be taken for a lost connection
            ws_per_message_deflate=False,
            timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
        )
        address = f"http://{LOOPBACK}:{port}/{token}/"
        announce(address)
        if open_browser:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        uvicorn.Server(config).run([listener])


def _listener(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(
            f"port {port} is in use or not allowed. Give another --port, or leave it out."
        ) from error


@contextmanager
def _workspace(folder: Path | None) -> Iterator[Workspace]:
    if folder is not None:
        yield Workspace(folder)
        return
    with tempfile.TemporaryDirectory(prefix="aafms-examples-") as temporary:
        workspace = Workspace(Path(temporary), is_temporary=True)
        add_examples(workspace)
        yield workspace
