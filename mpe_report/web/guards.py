"""The page holds unreleased products' data, so only this computer's browser, with the token, may reach it."""

import secrets

from flask import Flask, Response, abort, request

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def guard(app: Flask, token: str) -> None:
    @app.before_request
    def refuse_strangers() -> None:
        port = request.environ["SERVER_PORT"]
        host = request.headers.get("Host", "")
        is_own_host = host in (f"127.0.0.1:{port}", f"localhost:{port}")
        is_own_origin = request.headers.get("Origin", f"http://{host}") == f"http://{host}"
        given = request.path.split("/")[1].encode("utf-8", "replace")
        if not (is_own_host and is_own_origin and secrets.compare_digest(given, token.encode())):
            abort(403, "Open the whole address that mpe-report printed when it started.")

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response
