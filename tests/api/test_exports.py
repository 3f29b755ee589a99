"""The made-up files of tests/data/exports, as graphs and as sharers. Its README gives the right
reading of each."""
import pytest

from support.data import ROOT

EXPORTS = ROOT / "tests" / "data" / "exports"
NAMES = ("Alder_Desk BirchWatch cedar_notes DogwoodDaily elm_street9 FirTalk gorse_post HazelWire "
         "ivy_reads JuniperNow").split()
ALDER, BIRCH, CEDAR, DOGWOOD, ELM, FIR, GORSE, HAZEL, IVY, JUNIPER = NAMES
IDS = {name: str(7001 + place) for place, name in enumerate(NAMES)}
RESHARES = {(ALDER, BIRCH), (ALDER, CEDAR), (DOGWOOD, ELM), (HAZEL, IVY), (HAZEL, JUNIPER),
            (HAZEL, BIRCH), (GORSE, FIR), (GORSE, ALDER)}
QUOTES = {(ALDER, DOGWOOD), (GORSE, CEDAR)}
REPLIES = {(ALDER, FIR), (HAZEL, GORSE)}
FOLLOWS = {tuple(line.split(",")[::-1])
           for line in (EXPORTS / "follows-names.csv").read_text().split()[1:]}


def by_id(edges):
    return {(IDS[sender], IDS[receiver]) for sender, receiver in edges}


def upload(daemon, file, **query):
    return daemon.upload("g", (EXPORTS / file).read_bytes(), **query)


def edges_of(daemon):
    exported = daemon.get("/v1/graphs/g/edges", format="json").ok()
    return {tuple(edge[:2]) for edge in exported["edges"]}


def detect(daemon, file, graph="follows-names.csv", **query):
    upload(daemon, graph).ok()
    return daemon.post("/v1/graphs/g/detect", (EXPORTS / file).read_bytes(), top_k=0, **query)


def scores(reply):
    return {candidate["node"]: candidate["score"] for candidate in reply.ok()["candidates"]}


GRAPHS = {
    "graph.gml": (10, FOLLOWS), "graph.net": (10, FOLLOWS), "graph.gdf": (10, FOLLOWS),
    "graph.xlsx": (10, FOLLOWS), "yed.graphml": (3, {(ALDER, BIRCH), (ALDER, CEDAR)}),
    "nodexl-edges.csv": (10, RESHARES | QUOTES | REPLIES),
    "telepathy-forwards.csv": (10, RESHARES),
    "index-column.csv": (3, {(ALDER, BIRCH), (ALDER, CEDAR)}),
    "retweets-only-4cat.csv": (10, RESHARES), "retweets-only-minet.csv": (10, RESHARES),
    "author-retweeted.csv": (10, RESHARES), "author-id-retweeted.csv": (10, by_id(RESHARES)),
    "replies-only-minet.csv": (4, REPLIES),
    "semicolon-in-text-graph.csv": (4, {(ALDER, BIRCH), (ALDER, CEDAR), (ALDER, DOGWOOD)}),
    "reddit-replies.csv": (5, {(HAZEL, JUNIPER)}),
}


@pytest.mark.parametrize("file", GRAPHS)
def test_graphs(daemon, file):
    assert (upload(daemon, file).ok()["nodes"], edges_of(daemon)) == GRAPHS[file]


@pytest.mark.parametrize("query", [{}, {"direction": "reverse"}])
def test_an_export_gives_its_reshares_by_id_on_request(daemon, query):
    upload(daemon, "retweets-only-minet.csv", ids="id", **query).ok()
    assert edges_of(daemon) == by_id(RESHARES)


@pytest.mark.parametrize("file", [
    "index-column.csv", "graph.gml", "author-retweeted.csv", "nodexl-edges.csv"])
def test_an_assumed_direction_is_told_by_one_of_the_files_rows(daemon, file):
    graph = upload(daemon, file).ok()
    told, = (each["message"] for each in graph["warnings"] if each["code"] == "direction_assumed")
    assert any(f'messages pass from "{u}" to "{v}"' in told for u, v in GRAPHS[file][1])
    assert "direction_assumed" not in upload(daemon, file, direction=graph["direction"]).warnings


@pytest.mark.parametrize("file, code", [
    ("case-split.csv", "similar_ids"), ("float-ids.csv", "similar_ids"),
    ("sci-ids.csv", "rounded_ids"), ("reddit-replies.csv", "placeholder_ids")])
def test_doubtful_ids_are_told(daemon, file, code):
    assert code in upload(daemon, file).warnings


@pytest.mark.parametrize("file, edges", [
    ("case-split.csv", {(ALDER, name) for name in (BIRCH, CEDAR, DOGWOOD, ELM)}),
    ("float-ids.csv", {("7001", "7002"), ("7001", "7003"), ("7002", "7004")})])
def test_spellings_are_merged_on_request(daemon, file, edges):
    upload(daemon, file, merge_ids="true").ok()
    assert edges_of(daemon) == edges


@pytest.mark.parametrize("file", ["mastodon-following_accounts.csv", "fakenewsnet.csv",
                                  "mastodon-following_accounts-2col.csv"])
def test_what_has_no_edges_is_refused(daemon, file):
    assert upload(daemon, file).status == 422


def test_signed_ratings(daemon):
    assert upload(daemon, "signed.csv").problem(422, "negative_weight")["line"] == 2
    assert upload(daemon, "signed.csv", weight="none").ok()["edges"] == 3


@pytest.mark.parametrize("file, count, warning", [
    ("backdated-zero.csv", 5, "unknown_times"),
    ("zero-date.csv", 5, "unknown_times"), ("us-times.csv", 3, None), ("time-us.csv", 5, None),
    ("two-id-columns.csv", 5, None), ("semicolon-in-text.csv", 3, None),
    ("twarc-csv.flood.csv", 5, None), ("crowdtangle.flood.csv", 5, None),
    ("meltwater.flood.csv", 5, None), ("at-sharers.txt", 3, None), ("case-sharers.txt", 4, None)])
def test_lists_of_those_who_shared_what_alder_started(daemon, file, count, warning):
    reply = detect(daemon, file)
    answer = reply.ok()
    assert (answer["active_count"], answer["candidates"][0]["node"]) == (count, ALDER)
    assert not answer.get("unknown_nodes")
    assert warning is None or warning in reply.warnings


@pytest.mark.parametrize("file", ["crowdtangle-no-username.flood.csv",
                                  "retweets-only-twarc.flood.csv"])
def test_lists_by_id(daemon, file):
    answer = detect(daemon, file, graph="follows-ids.csv").ok()
    assert answer["candidates"][0]["node"] == IDS[ALDER] and not answer.get("unknown_nodes")


def test_an_accounts_age_is_no_time_of_sharing(daemon):
    untimed = scores(detect(daemon, "flood-names.txt"))
    assert scores(detect(daemon, "retweeters-user-list.csv")) == untimed
    profiles = scores(detect(daemon, "bluesky-profiles.csv", graph="follows-bsky.csv"))
    assert sorted(profiles.values()) == pytest.approx(sorted(untimed.values()))


def test_a_time_with_no_offset_may_be_hours_earlier(daemon):
    reply = detect(daemon, "local-time-mix.csv")
    assert "mixed_time_zones" in reply.warnings
    assert ALDER in list(scores(reply))[:reply.json["credible_set"]["size"]]
    placed = detect(daemon, "local-time-mix.csv", timezone="+02:00")
    assert "mixed_time_zones" not in placed.warnings and next(iter(scores(placed))) == ALDER


def test_a_bare_date_is_any_time_that_day(daemon):
    found = scores(detect(daemon, "date-only-mix.csv"))
    assert found[ALDER] > 0.05 and found.get(CEDAR, 0) < 0.95


def test_placeholders_open_a_list_and_not_json(daemon):
    reply = detect(daemon, "reddit-sharers.txt")
    assert "[deleted]" not in scores(reply) and BIRCH in scores(reply)


def test_an_export_of_several_messages_is_told(daemon):
    assert "several_messages" in detect(daemon, "twarc-csv.csv").warnings
