"""Writes the page that the daemon serves at /reference: render.py openapi.yaml PAGE.html"""
import json
import shlex
import sys
from html import escape
from pathlib import Path
from typing import Any, Iterator

import markdown
import yaml

Node = dict[str, Any]
ORIGIN = "localhost:8080"
PLACEHOLDERS = {"key": "KEY", "name": "demo", "id": "ID", "folder": "FOLDER", "file": "FILE"}
LIMITS = {"minimum": "from", "exclusiveMinimum": "above", "maximum": "up to",
          "exclusiveMaximum": "below"}


def prose(text: str) -> str:
    return markdown.markdown(text, extensions=["tables"])


def resolve(spec: Node, node: Node) -> Node:
    """What a reference leads to, with whatever stands beside the reference."""
    if "$ref" not in node:
        return node
    target = spec
    for key in node["$ref"].split("/")[1:]:
        target = target[key]
    return {**target, **{key: value for key, value in node.items() if key != "$ref"}}


def kind(schema: Node) -> str:
    """A schema's type in a few words."""
    if "$ref" in schema:
        name = schema["$ref"].split("/")[-1]
        return f'<a href="#schema-{name}">{name}</a>'
    if "enum" in schema or "const" in schema:
        values = schema.get("enum") or [schema["const"]]
        return ", ".join(f"<code>{escape(str(value))}</code>" for value in values)
    if choices := schema.get("oneOf") or schema.get("anyOf"):
        return " or ".join(map(kind, choices))
    if "prefixItems" in schema:
        return f"[{', '.join(map(kind, schema['prefixItems']))}]"
    if "items" in schema:
        return f"array of {kind(schema['items'])}"
    if isinstance(schema.get("additionalProperties"), dict):
        return f"object of {kind(schema['additionalProperties'])}"
    types = schema.get("type", "any")
    words = [types if isinstance(types, str) else " or ".join(types)]
    words += [f"{word} {schema[key]}" for key, word in LIMITS.items() if key in schema]
    return " ".join(words)


def members(spec: Node, schema: Node, path: str = "") -> Iterator[list[str]]:
    """A row for each member, nested ones included, as far as the schemas that have a name."""
    for choice in schema.get("oneOf", []) + schema.get("anyOf", []):
        yield from members(spec, choice, path)
    if "items" in schema:
        yield from members(spec, schema["items"], path + "[]")
    for key, member in schema.get("properties", {}).items():
        name = f"{path}.{key}" if path else key
        required = " <small>required</small>" if key in schema.get("required", ()) else ""
        yield [f"<code>{escape(name)}</code>{required}", kind(member),
               prose(resolve(spec, member).get("description", ""))]
        yield from members(spec, member, name)


def table(headings: list[str], rows: list[list[str]]) -> str:
    if not rows:
        return ""
    head = "".join(f'<th scope="col">{heading}</th>' for heading in headings)
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def curl_lines(verb: str, path: str, operation: Node) -> Iterator[str]:
    """A command for each example of the request, under its summary if it has one."""
    body = operation.get("requestBody", {})
    words = ["curl"]
    if verb != ("post" if body else "get"):
        words += ["-X", verb.upper()]
    words.append(ORIGIN + path.format(**PLACEHOLDERS))
    endings: list[tuple[str, list[str]]] = [("", [])]
    if "x-example-file" in body:
        endings = [("", ["--data-binary", "@" + body["x-example-file"]])]
    elif body:
        form = body["content"]["application/json"]
        examples = form["examples"].values() if "examples" in form else [{"value": form["example"]}]
        endings = [(one.get("summary", ""), ["-d", json.dumps(one["value"])]) for one in examples]
    for summary, ending in endings:
        yield f"{prose(summary)}<pre><code>{escape(shlex.join(words + ending))}</code></pre>"


def content(spec: Node, message: Node) -> str:
    """The body of a request or a reply."""
    parts = [prose(message.get("description", ""))]
    for media, form in message.get("content", {}).items():
        parts.append(f"<p><code>{media}</code>: {kind(form['schema'])}</p>")
        parts.append(table(["member", "type", "meaning"], list(members(spec, form["schema"]))))
    return "".join(parts)


def route(spec: Node, verb: str, path: str, operation: Node) -> str:
    listed = spec["paths"][path].get("parameters", []) + operation.get("parameters", [])
    parameters = [[f"<code>{each['name']}</code> <small>{each['in']}</small>",
                   kind(each["schema"]), prose(each.get("description", ""))]
                  for each in (resolve(spec, parameter) for parameter in listed)]
    parts = [f'<article><h3 id="{operation["operationId"]}">{escape(operation["summary"])}</h3>',
             f"<p><code><b>{verb.upper()}</b> {escape(path)}</code></p>",
             prose(operation.get("description", "")),
             *curl_lines(verb, path, operation)]
    if parameters:
        parts.append("<details><summary>Parameters</summary>"
                     f"{table(['name', 'type', 'meaning'], parameters)}</details>")
    if "requestBody" in operation:
        parts += ["<h4>Body</h4>", content(spec, operation["requestBody"])]
    for status, reply in operation["responses"].items():
        if status[0] in "23":
            parts += [f"<h4>Reply {status}</h4>", content(spec, resolve(spec, reply))]
    return "".join(parts) + "</article>"


def named_schema(spec: Node, name: str, schema: Node) -> str:
    return (f'<article><h3 id="schema-{name}">{name}</h3><p>{kind(schema)}</p>'
            f"{prose(schema.get('description', ''))}"
            f"{table(['member', 'type', 'meaning'], list(members(spec, schema)))}</article>")


def page(spec: Node) -> str:
    operations = [(verb, path, operation) for path, item in spec["paths"].items()
                  for verb, operation in item.items() if verb != "parameters"]
    contents, sections = [], []
    for tag in spec["tags"]:
        own = [each for each in operations if tag["name"] in each[2]["tags"]]
        contents.append(f"<h2>{tag['name']}</h2><ul>" + "".join(
            f'<li><a href="#{operation["operationId"]}">{escape(operation["summary"])}</a></li>'
            for _, _, operation in own) + "</ul>")
        sections.append(f"<h2>{tag['name']}</h2>{prose(tag['description'])}" +
                        "".join(route(spec, *each) for each in own))
    sections.append("<h2>Types</h2>" + "".join(
        named_schema(spec, *each) for each in spec["components"]["schemas"].items()))
    return (Path(__file__).parent / "page.html").read_text(encoding="utf-8").format(
        introduction=prose(spec["info"]["description"]),
        keys=prose(spec["components"]["securitySchemes"]["key"]["description"]),
        contents="\n".join(contents), sections="\n".join(sections))


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(page(yaml.safe_load(Path(sys.argv[1]).read_bytes())), "utf-8")
