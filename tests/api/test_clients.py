"""The examples for other languages in docs/api.md, and the reference's curl lines, all work."""
import html
import json
import re
import shutil
import subprocess
import sys

import pytest

from support import contract
from support.daemon import environment
from support.data import ROOT
from support.pages import blocks

MODULES = ROOT / ".ci/node_modules"


def run(folder, *words):
    done = subprocess.run(words, cwd=folder, env=environment({"no_proxy": "*"}),
                          capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def aimed(text, daemon):
    return text.replace("localhost:8080", f"127.0.0.1:{daemon.port}")


def test_python(daemon, tmp_path):
    example, = blocks("docs/api.md", "python")
    heading, first, *_ = run(tmp_path, sys.executable, "-c", aimed(example, daemon)).splitlines()
    assert heading.split() == ["node", "probability"]
    assert first.split()[1] == "desk"


@pytest.mark.slow
@pytest.mark.parametrize("index, generator", [
    (0, "openapi-typescript openapi.yaml -o headwater.d.ts"),
    (1, "openapi-ts -i ./openapi.yaml -o generated")], ids=["openapi-fetch", "hey-api"])
def test_typescript(start, tmp_path, index, generator):
    if not MODULES.exists() or not shutil.which("esbuild"):
        pytest.skip("no generators of clients: apt install esbuild; npm --prefix .ci ci")
    daemon = start()
    (tmp_path / "node_modules").symlink_to(MODULES)
    (tmp_path / "package.json").write_text('{"type": "module"}')
    options = {"strict": True, "noEmit": True, "module": "es2022", "moduleResolution": "bundler",
               "target": "es2022", "types": [], "skipLibCheck": True}
    (tmp_path / "tsconfig.json").write_text(
        json.dumps({"files": ["example.ts"], "compilerOptions": options}))
    (tmp_path / "openapi.yaml").write_bytes(daemon.get("/openapi.yaml").body)
    (tmp_path / "example.ts").write_text(aimed(blocks("docs/api.md", "ts")[index], daemon))
    program, *words = generator.split()
    run(tmp_path, MODULES / ".bin" / program, *words)
    run(tmp_path, MODULES / ".bin/tsc")
    run(tmp_path, "esbuild", "example.ts", "--bundle", "--format=esm", "--outfile=example.js")
    assert run(tmp_path, "node", "example.js") == "a\n"


@pytest.mark.parametrize("verb, path", [("PUT", ""), ("POST", "/cascades"), ("POST", "/posts")])
def test_a_file_quoted_as_json_is_told_so(daemon, verb, path):
    reply = daemon.request(verb, "/v1/graphs/demo" + path, json.dumps("source,target\na,b\nb,c\n"),
                           {"Content-Type": "application/json"})
    assert reply.status == 422 and "quoted as JSON" in reply.json["detail"]


def test_the_reference_has_a_working_curl_line_for_each_route(start, tmp_path):
    daemon = start("--demo")
    page = daemon.get("/reference").text
    assert set(re.findall(r'href="#(.*?)"', page)) <= set(re.findall(r' id="(.*?)"', page))
    assert not re.search(r'(src|href)="(\w+:)?//', page)
    lines = list(map(html.unescape, re.findall(r"<pre><code>(curl .*?)</code>", page)))
    routes = {re.sub(" -d .*", " -d", line) for line in lines}
    assert len(routes) == sum(len(item.keys() - {"parameters"}) for item in contract.PATHS.values())
    assert all(any(f'{{"{field}"' in line for line in lines) for field in ("claim", "cascade"))
    shutil.copy(ROOT / "tests/data/exports/4cat-twitter.csv", tmp_path / "posts.csv")
    (tmp_path / "edges.csv").write_bytes(daemon.get("/v1/graphs/demo/edges").body)
    (tmp_path / "shares.csv").write_text("cascade,node,time\nc,markets_18,1\nc,markets_23,2\n")
    for line in sorted(lines, key=lambda line: ("DELETE" in line, line.endswith("/demo"),
                                                "@posts.csv" not in line)):
        status = run(tmp_path, "bash", "-c", aimed(line, daemon) + " -so reply -w '%{http_code}'")
        expected = "404" if re.search(r"\b(ID|KEY|FILE)\b", line) else "20"
        assert status.startswith(expected), (line, (tmp_path / "reply").read_text())
