"""The WSGI entry: `gunicorn app:server`, or `python app.py` for the built-in server."""

from fuzzydash import serve
from fuzzydash.web.application import create_app

if __name__ == "__main__":
    serve()
else:
    app = create_app()
    server = app.server
