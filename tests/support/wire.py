"""Raw HTTP, for what a well-behaved client would not send."""
import http.client
import json
import socket

from .daemon import PATIENCE, Reply, wait_for

# Work that takes hours unless it is stopped.
ENDLESS = {"method": "no-loops", "solver": "random-walk", "steps": 10**12}


def send(daemon, data):
    connection = socket.create_connection((daemon.host, daemon.port), PATIENCE)
    connection.sendall(data.encode() if isinstance(data, str) else data)
    return connection


def head(method, path, *headers):
    return "\r\n".join([f"{method} {path} HTTP/1.1", "Host: localhost", *headers, "", ""])


def receive(connection):
    response = http.client.HTTPResponse(connection)
    response.begin()
    return Reply(response.status, response.headers, response.read())


def is_closed(connection):
    try:
        return connection.recv(1) == b""
    except ConnectionResetError:
        return True


def lane(daemon, metric, name="compute"):
    return daemon.metrics()[f'headwater_{metric}{{lane="{name}"}}']


def occupy(daemon, count):
    """That many connections whose requests hold a worker, or a place in the queue."""
    daemon.upload("pair", "a b 0.5\nb a 0.25\n").ok()
    body = json.dumps({"active": ["a", "b"], **ENDLESS})
    request = head("POST", "/v1/graphs/pair/detect", f"Content-Length: {len(body)}") + body
    connections = [send(daemon, request) for _ in range(count)]
    wait_for(lambda: lane(daemon, "workers_busy") + lane(daemon, "queue_length") == count)
    return connections
