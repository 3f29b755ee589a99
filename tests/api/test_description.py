"""openapi.yaml lists exactly the routes, parameters, methods and codes that the daemon has."""
import json
import re

import pytest

from support import contract
from support.data import ROOT

SOURCE = "".join(path.read_text() for folder in ("core", "server")
                 for path in (ROOT / folder).rglob("*.[ch]"))
OPERATIONS = {(verb.upper(), path): operation for path, item in contract.PATHS.items()
              for verb, operation in item.items() if verb != "parameters"}
# These stop a start-up, or are replaced by another code before they reach a reply.
UNSENT = {"corrupt", "invalid_store", "store_in_use", "store_too_new"}


def test_routes():
    assert set(re.findall(r'ROUTE\("(\w+)", +"(.*?)"', SOURCE)) == set(OPERATIONS)


def test_error_codes():
    raised = set(re.findall(r'HW_ERR_\w+,\s*(?:\.code = )?"(\w+)"', SOURCE))
    raised |= set(re.findall(r'"code":"(\w+)"', (ROOT / "deploy/nginx/site.conf").read_text()))
    assert raised - UNSENT == set(contract.ERRORS)


def test_warning_codes():
    assert set(re.findall(r'hw_warn\([^"();]*"(\w+)"', SOURCE)) == set(contract.WARNINGS)


def test_methods(daemon):
    detail = daemon.detect("demo", ["a"], method="?").problem(400, "unknown_method")["detail"]
    table = [method["name"] for method in daemon.get("/v1/methods").ok()["methods"]]
    assert table[0] == "auto"
    assert sorted(table) == sorted(contract.SPEC["components"]["schemas"]["Method"]["enum"])
    assert all(name in detail for name in table)


def test_no_schema_has_a_default():
    """Generators of clients would make such a field required."""
    assert '"default":' not in json.dumps(contract.SPEC)


@pytest.mark.parametrize("verb, path", [key for key in OPERATIONS if key[1].startswith("/v1/")])
def test_parameters(daemon, verb, path):
    def in_query(operation):
        return {item["name"] for item in operation.get("parameters", ()) if item["in"] == "query"}

    def is_taken(name):
        reply = daemon.request(verb, re.sub(r"\{\w+\}", "absent", path), **{name: "?"})
        return reply.json.get("code") != "unknown_parameter"

    every = set().union(*map(in_query, OPERATIONS.values()))
    assert set(filter(is_taken, every)) == in_query(OPERATIONS[verb, path])
