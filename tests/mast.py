"""A loopback stand-in for MAST that unmodified lightkurve can search and download from."""

import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, unquote, urlparse

from mission_files import mission_fits

NEIGHBOUR = 1234567
MISSIONS = {"kplr": ("Kepler", "Kepler"), "ktwo": ("K2", "K2"), "": ("TESS", "TESS-SPOC")}
FILTERS = ("target_name", "project", "dataproduct_type", "provenance_name")


class Mast(ThreadingHTTPServer):
    """Every star has two visits. `fault` spoils downloads, or with "search " before it, searches."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.fault, self.faults_left, self.fetched = None, 10**6, []
        # The fault of single visits: 404, 503 or "damaged".
        self.spoiled = {}
        self.closing = threading.Event()
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def close(self):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def environment(self, home):
        address = f"http://127.0.0.1:{self.server_port}"
        (home / "astropy").mkdir(parents=True, exist_ok=True)
        (home / "astropy/astroquery.cfg").write_text(f"[mast]\nserver = {address}\n")
        proxies = {"http_proxy": address, "https_proxy": address, "no_proxy": "127.0.0.1"}
        folders = dict.fromkeys(["HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"], str(home))
        return proxies | {key.upper(): value for key, value in proxies.items()} | folders


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_POST(self):
        form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        if "columnsconfig" in self.path:
            return self.reply(json.dumps({name: {"vot.datatype": "char"} for name in FILTERS}).encode())
        request = json.loads(unquote(form["request"][0]))
        if request["service"] == "Mast.Caom.Products":
            rows = (
                []
                if self.server.fault == "no products"
                else list(map(product, request["params"]["obsid"].split(",")))
            )
            return self.table(rows, product("kplr1.1"))
        names = [
            each["values"][0] for each in request["params"]["filters"] if each["paramName"] == "target_name"
        ]
        if self.server.fault in ("empty", "neighbour"):
            names = [f"kplr{NEIGHBOUR:09d}"] if self.server.fault == "neighbour" and not names else []
        self.table([observation(name, visit) for name in names for visit in (1, 2)], observation("1", 1))

    def do_GET(self):
        query = parse_qs(urlparse(self.path).query)
        if "uri" not in query:
            place = {
                "searchString": query["name"][0].lower(),
                "resolver": "KEPLER",
                "ra": 290.0,
                "decl": 44.0,
            }
            return self.reply(json.dumps({"resolvedCoordinate": [place]}).encode())
        prefix, number, visit = re.search(r"/([a-z]*)(\d+)\.(\d)_llc", query["uri"][0]).groups()
        number = NEIGHBOUR if self.server.fault == "wrong star" else int(number)
        if self.command == "GET":
            self.server.fetched.append((number, int(visit)))
        body, fault = (
            mission_fits(number, int(visit), MISSIONS[prefix][0]),
            self.server.spoiled.get(int(visit)),
        )
        if fault in (404, 503):
            return self.send_error(fault)
        self.reply(body[:20_000] if fault == "damaged" else body, "")

    do_HEAD = do_GET

    def table(self, rows, like):
        kinds = {str: "string", float: "float"}
        fields = [{"name": name, "type": kinds.get(type(value), "int")} for name, value in like.items()]
        self.reply(json.dumps({"status": "COMPLETE", "fields": fields, "data": rows}).encode())

    def reply(self, body, kind="search "):
        server, fault = self.server, None
        if server.faults_left and server.fault in [kind + name for name in ("503", "stall", "cut", "html")]:
            fault = server.fault.removeprefix(kind)
            server.faults_left -= self.command != "HEAD"
        if fault == "stall":
            return server.closing.wait(60)
        if fault == "html":
            body = b"<!DOCTYPE html><html><body>Down for maintenance</body></html>"
        self.send_response(503 if fault == "503" else 200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)


def observation(name, visit):
    mission, author = MISSIONS[name.rstrip("0123456789")]
    return {
        "obsid": f"{name}.{visit}",
        "obs_id": f"{name}.{visit}",
        "target_name": name,
        "obs_collection": mission,
        "project": mission,
        "provenance_name": author,
        "sequence_number": None if mission == "Kepler" else visit,
        "t_min": 55000.0,
        "t_exptime": 1800.0,
        "distance": 0.0,
    }


def product(obsid):
    return {
        "obs_id": obsid,
        "description": f"Lightcurve Long Cadence (CLC) - Q{obsid[-1]}",
        "dataURI": f"mast:archive/{obsid}_llc.fits",
        "productFilename": f"{obsid}_llc.fits",
    }
