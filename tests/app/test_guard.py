"""Who is let in, and what the app may touch."""

import socket
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from aafms import InputError
from aafms.app.workspace import Workspace


def status(served, path, method="GET", **headers):
    address = urlsplit(served.address)
    connection = HTTPConnection(address.hostname, address.port, timeout=60)
    try:
        connection.request(method, path.format(home=address.path), headers=headers)
        return connection.getresponse().status
    finally:
        connection.close()


def socket_status(served, path, **headers):
    handshake = {"Sec-WebSocket-Key": "A" * 22 + "==", "Sec-WebSocket-Version": "13"}
    return status(served, path, Upgrade="websocket", Connection="Upgrade", **handshake, **headers)


def test_the_printed_address_is_on_loopback_and_opens(served):
    assert urlsplit(served.address).hostname == "127.0.0.1"
    assert status(served, "{home}") == status(served, "{home}static/app.js") == 200
    assert socket_status(served, "{home}websocket/") == 101


@pytest.mark.parametrize("path", ["/", "/static/app.js", "/an-old-token/", "/websocket/"])
def test_a_request_without_the_token_is_refused(served, path):
    assert status(served, path) == socket_status(served, path) == 403


@pytest.mark.parametrize("header", [{"Host": "example.test"}, {"Origin": "http://example.test"}])
def test_another_site_is_refused_even_with_the_token(served, header):
    assert status(served, "{home}", **header) == 403
    assert socket_status(served, "{home}websocket/", **header) == 403


def test_a_port_in_use_is_named(cli):
    pytest.importorskip("shiny")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = cli("serve", "--port", port, "--no-browser")
    assert outcome.code == 2
    assert f"port {port} is in use" in outcome.err


def test_without_shiny_it_says_what_to_install(cli, monkeypatch):
    monkeypatch.setattr("aafms.cli.commands.serve.find_spec", lambda name: None)
    outcome = cli("serve")
    assert outcome.code == 2
    assert 'pip install "aafms[app]"' in outcome.err


def test_no_name_or_link_leads_out_of_the_folder(tmp_path):
    for record in ("elsewhere", "rivers/mine"):
        (tmp_path / record).mkdir(parents=True)
        (tmp_path / record / "fishery.toml").touch()
    workspace = Workspace(tmp_path / "rivers")
    (workspace.folder / "linked").symlink_to(tmp_path / "elsewhere")
    assert workspace.names() == ["mine"]
    for name in ("../elsewhere", str(tmp_path / "elsewhere"), "linked"):
        with pytest.raises(InputError, match="unknown record"):
            workspace.record(name)
    (workspace.folder / "mine" / "log").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(InputError, match="outside"):
        workspace.record("mine")


@pytest.mark.parametrize(
    ("title", "name"), [("../Río Grande", "río-grande"), ("Mine", "mine-2"), ("NUL", "nul-river")]
)
def test_a_new_river_gets_a_free_folder_inside(tmp_path, title, name):
    (tmp_path / "mine").mkdir()
    assert Workspace(tmp_path).unused_folder(title) == tmp_path / name
