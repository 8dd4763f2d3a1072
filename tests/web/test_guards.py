"""Who may reach the page, and what a request can lead to."""

import socket
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from mpe_report import capacity
from mpe_report.web.desk import Upload
from tests.support import TWO_RADIOS, sheet


def post(page, address, name, data):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    return page.request.post(f"{address}new/files", multipart={"files": file})


@pytest.mark.parametrize("header", [{"Host": "example.org"}, {"Origin": "http://example.org"}, {"Origin": "null"}])
def test_a_foreign_host_or_origin_is_refused(page, address, header):
    assert page.request.get(address).status == 200
    assert page.request.get(address, headers=header).status == 403
    assert page.request.post(f"{address}sample", headers=header).status == 403


@pytest.mark.parametrize("path", ["/", "/wrong/", "/static/page.js", "/é/"])
def test_the_token_is_needed(page, address, path):
    response = page.request.get(f"http://{urlsplit(address).netloc}{path}")
    assert response.status == 403
    assert urlsplit(address).path.strip("/") not in response.text()


def test_the_content_security_policy_is_strict(page, address):
    policy = page.request.get(address).headers["content-security-policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy


def test_no_path_is_taken_from_a_request(page, address):
    layout = sheet("# SECRET", "own.j2").resolve()
    answers = [
        post(page, address, "a.csv", f"Layout: {layout}\n{TWO_RADIOS}".encode()),
        page.request.post(
            f"{post(page, address, 'a.csv', TWO_RADIOS.encode()).url}settings", form={"layout": str(layout)}
        ),
    ]
    toml = {"name": "mpe-report.toml", "mimeType": "text/plain", "buffer": f"layout = '{layout}'".encode()}
    answers.append(page.request.post(f"{answers[1].url}files", multipart={"files": toml}))
    for answer in answers:
        assert "Complies" in answer.text()
        assert "SECRET" not in answer.text()


@pytest.mark.parametrize(
    ("sent", "kept"), [("../../a.csv", "a.csv"), ("C:\\x\\a.csv", "a.csv"), ("..", "sheet"), ("nul.csv", "_nul.csv")]
)
def test_only_the_last_part_of_a_name_counts(sent, kept):
    assert Upload.named(sent, b"").name == kept


def test_the_limit_on_size_holds_with_the_same_message(page, address, cli):
    (path := Path("big.csv")).write_bytes(b"x" * (capacity.SHEET_BYTES + capacity.MIB))
    assert (
        cli("calc", path).err.removeprefix("error: ").strip()
        in post(page, address, path.name, path.read_bytes()).text()
    )


def test_a_busy_port_is_no_error(serving):
    with socket.create_server(("127.0.0.1", 0)) as busy, serving(Path.cwd(), busy.getsockname()[1]) as (address, _):
        assert urlsplit(address).hostname == "127.0.0.1"
        assert urlsplit(address).port != busy.getsockname()[1]


def test_a_sheet_with_no_command_is_told_what_to_type(cli):
    done = cli(sheet(TWO_RADIOS))
    assert done.status == 2
    assert 'mpe-report build "device.csv"' in done.err
