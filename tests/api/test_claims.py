"""From a claim to who made it first, and from a cascade to earlier posts that say the same."""
import random

import pytest

from support import claims, data
from support.posts import cascades, every_post, load, table

SAMPLES = data.ROOT / "tests" / "data" / "claims"
NOON = 1710244800  # 2024-03-12T12:00:00Z
DAY = 86400
FIRE = "There is a fire at Maple Mall"
# A claim; a post that makes it in other forms of the words; and posts about other things.
LANGUAGES = [
    ("В Северном районе эвакуируют жителей из-за утечки газа",
     "Жители Северного района эвакуированы: произошла утечка газа",
     ["В районе открыли новую школу", "Цены на газ снова выросли"]),
    ("إغلاق المدارس في العاصمة بسبب الفيضانات", "عاجل: الفيضانات تغلق مدارس العاصمة واغلاق الطرق",
     ["افتتاح متحف جديد في المدينة", "ارتفاع أسعار الوقود"]),
    ("A eleição foi adiada por fraude na urna eletrônica",
     "Eleicoes adiadas! Fraudes nas urnas eletronicas",
     ["O jogo foi adiado por causa da chuva", "Nova loja abre no centro"]),
    ("自来水受到污染不能饮用", "紧急通知：本市自来水已被污染，请不要饮用",
     ["今天的天气很好", "新地铁线路明天开通"])]


def ask(daemon, claim, **fields):
    answer = daemon.post("/v1/graphs/g/detect", {"claim": claim, "top_k": 0, **fields}).ok()
    posts = answer["posts"]
    times = [post["time"] for post in posts if "time" in post]
    assert times == sorted(times) and answer["finding"]["scope"] == "claim"
    assert all(post["first"] <= post["match"] for post in posts)
    assert sum(post["first"] for post in posts) <= 1 + 1e-9
    assert sum(answer["source"].values()) == pytest.approx(1)
    assert sum(chances(answer).values()) == pytest.approx(1 - answer["source"]["unknown"])
    return answer


def chances(answer):
    return {one["node"]: one["probability"] for one in answer["candidates"]}


def by_account(answer):
    return {post["account"]: post for post in answer["posts"]}


def finding(answer):
    return answer["finding"]["kind"], answer["finding"].get("node")


def gaps(answer):
    return [gap["code"] for gap in answer["gaps"]]


@pytest.fixture
def reworded(start):
    daemon = start()
    load(daemon, (SAMPLES / "reworded.csv").read_bytes())
    return daemon


def test_the_witness_came_first_and_the_wire_made_it_big(start, store):
    daemon = start("--store", store.location)
    load(daemon, (SAMPLES / "reworded.csv").read_bytes())
    answer = ask(daemon, FIRE, explain=True)
    assert finding(answer) == ("earliest", "witness")
    assert [(one["account"], one["reshares"]) for one in answer["amplifiers"]] == [
        ("bigwire", 40), ("witness", 5)]
    # The 24th of the 47 posts is the wire's 17th reshare, at 00:46.
    assert answer["spread"] == {
        "posts": 47, "accounts": 47, "reshares": 45, "copies": 0, "half_within_seconds": 46 * 60,
        "first_time": "2030-02-01T00:00:00Z", "last_time": "2030-02-01T01:09:00Z"}
    assert {"source": "bigwire", "target": "v0"}.items() <= next(
        edge for edge in answer["tree"] if edge["target"] == "v0").items()
    assert "collection_starts_late" in gaps(answer) and answer["warnings"] == []

    wire, witness = (daemon.post("/v1/graphs/g/detect", {"cascade": one["id"]}).ok()
                     for one in cascades(daemon))
    assert finding(wire) == ("recorded", "bigwire") and "witness" in wire["finding"]["message"]
    assert [post["account"] for post in wire["earlier"]] == ["witness"]
    assert witness["earlier"] == []


def test_including_and_excluding(reworded):
    posts = by_account(ask(reworded, FIRE))
    witness, wire = posts["witness"]["key"], posts["bigwire"]["key"]
    without = ask(reworded, {"text": FIRE, "exclude": [witness]})
    assert finding(without) == ("earliest", "bigwire") and without["spread"]["posts"] == 41
    assert by_account(without)["witness"]["match"] == 0
    sure = ask(reworded, {"text": "Something else entirely", "include": [witness, wire]})
    assert [(post["match"], post["first"]) for post in sure["posts"]] == [(1, 1), (1, 0)]
    assert chances(sure)["witness"] == pytest.approx(0.8)
    for fields, expected in [({"source_listed": True}, 1), ({"late_start": 0.5}, 0.4)]:
        told = ask(reworded, {"post": witness}, **fields)
        assert chances(told)["witness"] == pytest.approx(expected)
    later = ask(reworded, {"text": FIRE, "since": "2030-02-01T00:10:00Z"})
    assert list(by_account(later)) == ["bigwire"]
    named = ask(reworded, FIRE, active=[{"node": "passerby", "time": "2030-01-31T23:00:00Z"}])
    assert finding(named) == ("earliest", "passerby")


def test_ruling_out_is_conditioning(reworded):
    before, after = ask(reworded, FIRE), ask(reworded, FIRE, inactive=["@Witness"])
    assert "witness" not in chances(after) and finding(after)[1] != "witness"
    assert chances(after)["bigwire"] / after["source"]["unknown"] == pytest.approx(
        chances(before)["bigwire"] / before["source"]["unknown"])


@pytest.mark.parametrize("claim", ["Vaccines contain microchips", "the of and", "a " * 5000,
                                   'NEAR("a" OR *) & !', "https://news.example/nowhere"])
def test_a_claim_that_is_not_there(reworded, claim):
    answer = ask(reworded, claim)
    assert finding(answer) == ("unknown", None) and answer["source"]["unknown"] > 0.8
    assert gaps(answer) == ["no_match"] and answer["spread"]["posts"] == 0


def test_bad_claims_are_named(reworded):
    for claim, status, code, field in [
            ("", 400, "invalid_field", "claim"), (7, 400, "invalid_field", "claim"),
            ({"text": "a", "url": "https://a.example/b"}, 400, "invalid_field", "claim"),
            ("word " * 10000, 400, "invalid_field", "claim"),
            ({"url": "no link"}, 400, "invalid_field", "claim.url"),
            ({"words": "a"}, 400, "unknown_field", "claim.words"),
            ({"text": "a", "until": "soon"}, 400, "invalid_field", "claim.until"),
            ({"text": "a", "include": [1]}, 400, "invalid_field", "claim.include"),
            ({"text": "a", "exclude": ["1"]}, 404, "post_not_found", "claim.exclude"),
            ({"post": "1"}, 404, "post_not_found", "claim.post")]:
        assert reworded.post("/v1/graphs/g/detect", {"claim": claim}).problem(
            status, code)["field"] == field


def test_batches_and_cases_take_claims(reworded):
    results = reworded.post("/v1/graphs/g/detect/batch", {"requests": [
        {"claim": FIRE}, {"claim": {"post": "0"}}, {"cascade": "2"}]}).ok()["results"]
    assert results[0]["posts"] == ask(reworded, FIRE)["posts"]
    assert results[1]["code"] == "post_not_found" and len(results[2]["earlier"]) == 1
    case = reworded.post("/v1/graphs/g/cases", {"title": "Fire", "request": {"claim": FIRE}}).ok()
    assert finding(case["answer"]) == ("earliest", "witness")


def test_copies_are_one_piece_of_evidence(start):
    daemon = start()
    load(daemon, (SAMPLES / "first-missing.csv").read_bytes(), group="text")
    answer = ask(daemon, "The council is closing the harbour bridge for a year")
    assert finding(answer) == ("earliest", "chan_d") and chances(answer)["chan_d"] <= 0.8
    first, *copies = answer["posts"]
    assert first["first"] == pytest.approx(first["match"]) and answer["spread"]["copies"] == 2
    assert [(post["first"], post["copy_of"]) for post in copies] == [(0, first["key"])] * 2


def test_a_lone_seed_is_found_before_a_scripted_push(start):
    daemon = start()
    load(daemon, (SAMPLES / "scripted-push.csv").read_bytes(), group="text")
    assert finding(ask(daemon, "A shop sold a poisoned pie")) == ("earliest", "lone_seed")


def test_accounts_that_post_at_once_share_the_lead(start):
    daemon, text = start(), "The mayor has fled the city with the pension fund"
    load(daemon, table([place, f"sock{place}", NOON + 10 * place, text] for place in range(4)))
    answer = ask(daemon, text)
    assert finding(answer) == ("simultaneous", None) and answer["status"] == "tied"
    assert max(chances(answer).values()) <= 0.2


def test_a_claim_spans_platforms_and_its_gaps_are_facts(start):
    daemon, text = start(), "Tap water in Eastvale is poisoned https://blog.example/water"
    load(daemon, table([["1", "old", NOON - 86400, "Good morning"], ["2", "chan", NOON, text]]),
         platform="telegram")
    assert gaps(ask(daemon, "Eastvale's tap water was poisoned")) == ["linked_page", "one_platform"]
    load(daemon, table([["1", "ann", NOON + 7200, text], ["2", "bob", NOON + 7300, "Wow " + text]]),
         platform="x", file="tweets.csv")
    for claim in ("Eastvale's tap water was poisoned", {"url": "http://blog.example/water/"}):
        answer = ask(daemon, claim)
        assert [(one["platform"], one["first_account"], one["posts"], one["accounts"])
                for one in answer["platforms"]] == [("telegram", "chan", 1, 1), ("x", "ann", 2, 2)]
        assert gaps(answer) == ["collection_starts_late", "linked_page"]
        assert "tweets.csv" in answer["gaps"][0]["message"]


def test_a_post_that_only_its_reshares_name(start):
    daemon, text = start(), "The harbour bridge will close for a year"
    load(daemon, table([["1", "ann", NOON, f"RT @mayor: {text}"],
                        ["2", "bob", NOON + 60, f"RT @mayor: {text}"],
                        ["3", "cy", NOON + 600, "So the harbour bridge is closing for a year"]]))
    for claim in (text, {"post": next(every_post(daemon, account="bob"))["key"]}):
        answer = ask(daemon, claim)
        assert finding(answer) == ("earliest", "mayor") and "parent_missing" in gaps(answer)


def test_posts_that_were_collected_by_the_claims_own_words(start):
    daemon, draw = start(), random.Random(1)
    load(daemon, table([place, f"u{place}", NOON + 600 * place, "Poisoned turkey! " + " ".join(
        "".join(draw.choices("bdfgklmnprstvz", k=6)) for _ in range(6))] for place in range(200)))
    answer = ask(daemon, "The turkeys were poisoned")
    assert finding(answer) == ("earliest", "u0") and answer["spread"]["posts"] == 200


def test_a_post_is_found_by_its_address_on_any_site(start):
    daemon = start()
    load(daemon, table([["1", "ann", NOON, "The dam has burst at Eastvale", "https://c.example/1"],
                        ["2", "bob", NOON + 60, "Eastvale: the dam burst", "https://c.example/2"]],
                       "post_id,account,time,text,post_url"))
    answer = ask(daemon, "https://c.example/2")
    assert by_account(answer)["bob"]["match"] == 1 and finding(answer) == ("earliest", "ann")


def test_a_link_that_ends_in_a_posts_id_is_its_address(start):
    daemon = start()
    load(daemon, table([["1", "ann", NOON, "The dam has burst at Eastvale", "https://c.example/1"],
                        ["2", "bob", NOON + 60, "Eastvale: the dam burst", "https://c.example/2"]],
                       "post_id,account,time,text,url"))
    answer = ask(daemon, "https://c.example/2")
    assert finding(answer) == ("earliest", "ann") and "linked_page" not in gaps(answer)
    assert [post["id"] for post in every_post(daemon, q="https://c.example/2")] == ["2"]


def test_an_untimed_post_came_before_its_reshares(start):
    daemon = start()
    load(daemon, table([["1", "ann", "", "", "The dam has burst at Eastvale"],
                        ["2", "bob", NOON, "1", ""],
                        ["3", "cy", NOON + 2 * DAY, "", "Eastvale: the dam burst"]],
                       "post_id,account,time,parent_id,text"))
    assert finding(ask(daemon, "A dam burst at Eastvale")) == ("earliest", "ann")


def test_like_words_count_for_less_after_a_silence(start):
    def asked(*days):
        daemon = start()
        load(daemon, table([["0", "now", NOON, "Air defence downed a drone over Northfield"]] + [
            [day, f"before{day}", NOON - day * DAY,
             "Over Northfield a drone was downed, says the air defence"] for day in days]))
        answer = ask(daemon, {"post": next(every_post(daemon, account="now"))["key"]})
        match = by_account(answer)[f"before{days[-1]}"]["match"]
        return finding(answer)[1], match / (1 - match)

    near, far, unbroken = asked(1), asked(21), asked(*range(1, 22))
    assert (near[0], far[0], unbroken[0]) == ("before1", "now", "before21")
    assert far[1] == pytest.approx(near[1] / 21) and unbroken[1] == pytest.approx(near[1])


def test_only_a_verbatim_copy_outlasts_a_long_silence(start):
    daemon, storm = start(), "A strong magnetic storm will hit the Earth and may harm satellites "
    load(daemon, table([["1", "hoax", NOON - 400 * DAY, storm + "tomorrow morning"],
                        ["2", "other", NOON - 300 * DAY, storm + "on Friday night, experts say"],
                        ["3", "now", NOON, storm + "tomorrow morning"]]))
    answer = ask(daemon, {"post": next(every_post(daemon, account="now"))["key"]})
    assert finding(answer) == ("earliest", "hoax") and "long_silence" in gaps(answer)
    assert by_account(answer)["other"]["match"] < 0.5


def test_a_formula_that_recurs_is_pointed_out(start):
    daemon, text = start(), "Air defence in Northfield repelled a drone flying to the capital"
    load(daemon, (SAMPLES / "boilerplate.csv").read_bytes(), group="text")
    silence, = (gap["message"] for gap in ask(daemon, text)["gaps"]
                if gap["code"] == "long_silence")
    assert "8 days before chan_e did, at 2030-03-02T00:00:00Z" in silence
    latest = ask(daemon, {"text": text, "since": "2030-03-02T00:00:00Z"})
    assert finding(latest) == ("earliest", "chan_e") and "long_silence" not in gaps(latest)


def test_a_channels_footer_is_no_part_of_a_claim(start):
    daemon = start()
    signed = "\n\n❤ [Subscribe to Eastvale Live](https://t.me/live) | [Send news](https://t.me/tip)"
    load(daemon, table([["1", "ann", NOON, "Today is the day of the honey cake" + signed],
                        ["2", "bob", NOON + 60, "Today is the day of people with brown eyes"
                         + signed]]))
    post = next(every_post(daemon, account="bob"))
    for claim in (post["text"], {"post": post["key"]}):
        assert finding(ask(daemon, claim)) == ("earliest", "bob")


def test_other_languages(start):
    daemon = start()
    load(daemon, table([f"{number}-{place}", f"u{number}-{place}", NOON - 3600 * place, text]
                       for number, (_, post, others) in enumerate(LANGUAGES)
                       for place, text in enumerate([post, *others])))
    for number, (claim, _, _) in enumerate(LANGUAGES):
        answer = ask(daemon, claim)
        assert finding(answer) == ("earliest", f"u{number}-0"), claim
        assert answer["spread"]["posts"] == 1


@pytest.mark.slow
def test_both_stores_give_one_answer(start, sqlite_store, postgres_store):
    """There are enough texts for common words to be counted in samples, and not read whole."""
    draw = random.Random(1)
    words = ["".join(draw.choices("bdfgklmnprstvz", k=6)) for _ in range(2000)]
    weights = [1 / (rank + 1) for rank in range(len(words))]
    texts = [" ".join(draw.choices(words, weights, k=14)) for _ in range(9000)]
    body = table([place, f"u{place % 900}", NOON + 60 * place, text]
                 for place, text in enumerate(texts))
    asked = [" ".join(texts[place].split()[::-1][:10]) for place in range(0, 9000, 1000)]
    answers = []
    for store in (sqlite_store, postgres_store):
        daemon = start("--store", store.location)
        load(daemon, body)
        answers.append([[(post["id"], post["match"], post["first"])
                         for post in ask(daemon, claim)["posts"]]
                        for claim in [*asked, " ".join(words[:3])]])
    assert answers[0] == answers[1]
    assert [max(posts, key=lambda post: post[1])[0] for posts in answers[0][:-1]] == [
        str(place) for place in range(0, 9000, 1000)]


@pytest.mark.slow
def test_pheme(start):
    """The fit has seen these claims, so this guards the whole path and measures nothing."""
    daemon = start()
    load(daemon, data.require("posts/pheme/posts.csv.gz").read_bytes())
    daemon.check = None
    right = 0
    for claim in claims.claims("pheme"):
        posts = ask(daemon, claim.text)["posts"]
        right += max(posts, key=lambda post: post["first"]).get("id") == claim.posts[0]
    assert right >= 45
