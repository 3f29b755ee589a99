"""Checks a reply against openapi.yaml, more strictly than a client should: a member that the
description lacks is a failure, and so is a route, a status or a media type."""
import re
from functools import cache

import jsonschema
import yaml

from .data import ROOT

SPEC = yaml.safe_load((ROOT / "openapi.yaml").read_text())


def inline(node):
    """Without references, and with every object closed."""
    if isinstance(node, list):
        return [inline(item) for item in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        target = SPEC
        for key in node["$ref"].split("/")[1:]:
            target = target[key]
        return inline(target)
    closed = {"additionalProperties": False} if "properties" in node else {}
    return {**closed, **{key: inline(value) for key, value in node.items()}}


def codes(schema):
    """The second cell of each row in the table that describes a schema, by the row's code."""
    table = SPEC["components"]["schemas"][schema]["description"]
    return dict(re.findall(r"^\| `(\w+)` \| (.*?) \|", table, re.M))


PATHS = inline(SPEC["paths"])
ERRORS, WARNINGS = codes("ErrorCode"), codes("WarningCode")


def find_path(path):
    for template in PATHS:
        if re.fullmatch(re.sub(r"\\\{\w+\\\}", "[^/]+", re.escape(template)), path.split("?")[0]):
            return template
    return None


@cache
def validator(template, method, status, media):
    if template is None:
        content = inline(SPEC["components"]["responses"]["Problem"])["content"]
    else:
        responses = PATHS[template][method]["responses"]
        response = responses.get(str(status)) or responses.get(f"{status // 100}XX")
        assert response, f"openapi.yaml has no {status} for {method} {template}"
        content = response.get("content", {None: {"schema": {}}})
    assert media in content, f"openapi.yaml has no {media} for {status} of {method} {template}"
    return jsonschema.Draft202012Validator(content[media]["schema"])


def check(method, path, reply):
    template, verb = find_path(path), "get" if method == "HEAD" else method.lower()
    if method == "OPTIONS" and template and reply.status == 204:
        return
    if verb not in PATHS.get(template, ()):
        assert reply.status >= 400, f"openapi.yaml lacks {method} {path}"
        template = None
    media = reply.headers.get("Content-Type", "").split(";")[0] or None
    schema = validator(template, verb, reply.status, media)
    assert reply.headers["X-Request-Id"]
    if reply.status == 503:
        assert int(reply.headers["Retry-After"]) > 0
    if media and media.endswith("json") and method != "HEAD":
        schema.validate(abridged(reply.json))
        if reply.status >= 400:
            assert reply.json["status"] == reply.status
            assert str(reply.status) in ERRORS.get(reply.json["code"], ""), reply.body


def abridged(value, most=40):
    """With the middle of each long array left out: validation is far slower than the daemon."""
    if isinstance(value, dict):
        return {key: abridged(item) for key, item in value.items()}
    if isinstance(value, list):
        kept = value if len(value) <= 2 * most else value[:most] + value[-most:]
        return [abridged(item) for item in kept]
    return value
