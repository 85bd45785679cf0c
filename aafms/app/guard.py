"""Letting in only the person who started the app.

Any web page can send requests to a loopback port, and so can any other user of the machine. The
token keeps both out. It is the first part of every path, since a cookie would also be sent to the
machine's other ports. The `Host` and `Origin` checks stop a page that has learnt the token.
"""

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse, RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

LOOPBACK = "127.0.0.1"
_HTTP_PORT = 80  # which browsers leave out of Host and Origin
_REFUSAL = "Refused. Open the whole address that 'aafms serve' printed when it last started."


class Guard:
    """Serves `app` under `/TOKEN/`, and refuses every other request and websocket."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app = app
        self._root = f"/{token}"
        suffix = "" if port == _HTTP_PORT else f":{port}"
        self._hosts = [LOOPBACK + suffix, "localhost" + suffix]
        sockets = " ".join(f"ws://{host}" for host in self._hosts)
        self._headers = {
            # The browser itself then refuses to use the network, or to run a user's text.
            "Content-Security-Policy": (
                f"default-src 'self'; connect-src 'self' {sockets}; img-src 'self' data:; "
                "style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'self'; "
                "frame-ancestors 'none'"
            ),
            "Referrer-Policy": "no-referrer",
            "X-Content-Type-Options": "nosniff",
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in self._headers.items():
                    headers.setdefault(name, value)
            await send(message)

        answer: ASGIApp
        if not self._admits(scope):
            is_socket = scope["type"] == "websocket"
            answer = WebSocketClose() if is_socket else PlainTextResponse(_REFUSAL, 403)
        elif scope["path"] == self._root:
            answer = RedirectResponse(f"{self._root}/")
        else:
            answer, scope = self._app, {**scope, "root_path": self._root}
        await answer(scope, receive, send_with_headers)

    def _admits(self, scope: Scope) -> bool:
        headers = Headers(scope=scope)
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        root = "/".join(scope["path"].split("/")[:2])
        return (
            secrets.compare_digest(root.encode(errors="replace"), self._root.encode())
            and host in self._hosts
            and origin in (None, f"http://{host}")
            # Every change, uploads included, comes over the websocket, which has a size limit.
            and scope.get("method", "GET") in ("GET", "HEAD")
        )
