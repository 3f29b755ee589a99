"""The messages depend only on the imports that are present: not on their order, and not on what
was imported and undone on the way."""
import random
from collections import defaultdict, namedtuple

import pytest

Post = namedtuple("Post", "id account time parent text link")
VOCABULARY = ("river bridge mayor photo water town closed tonight report police school vote price "
              "storm video harbour ferry market clinic tunnel orchard quarry festival").split()


def make_posts(rng, count=60):
    """Originals, some with another's link or nearly its words, and reshares of any earlier post."""
    scripts = [rng.sample(VOCABULARY, 12) for _ in range(4)]
    posts = []
    for number in range(count):
        parent = text = link = ""
        if posts and rng.random() < 0.55:
            parent = rng.choice(posts).id
        else:
            words = rng.choice(scripts) if rng.random() < 0.5 else rng.sample(VOCABULARY, 9)
            text = " ".join(words + rng.sample(VOCABULARY, rng.randrange(3)))
            link = f"https://paper.example/story/{rng.randrange(4)}" * (rng.random() < 0.3)
        posts.append(Post(f"p{number}", f"user{rng.randrange(25)}", 1_700_000_000 + 600 * number,
                          parent, text, link))
    return posts


def export(posts):
    return "post_id,username,created_at,retweeted_id,text,link\n" + "".join(
        ",".join(map(str, post)) + "\n" for post in posts)


def add(daemon, name, posts, query):
    return daemon.post(f"/v1/graphs/{name}/posts", export(posts), link="link", text="text",
                       **query).ok()["import"]["id"]


def state(daemon, name):
    """All that is known of the messages and the posts, but for the ids given to cascades."""
    cascades = daemon.get(f"/v1/graphs/{name}/cascades").ok()["cascades"]
    posts = daemon.get(f"/v1/graphs/{name}/posts", limit=1000).ok()["posts"]
    together = defaultdict(list)
    for post in posts:
        together[post.pop("cascade", None)].append(post["key"])
        post["imports"] = len(post["imports"])
    return {"cascades": sorted(repr({**cascade, "id": None}) for cascade in cascades),
            "posts": sorted(posts, key=lambda post: post["key"]),
            "together": sorted(map(sorted, together.values()))}


def wander(daemon, rng, name, files):
    """Imports and undoes files at random, and gives the numbers of those that are left."""
    present = {}
    for _ in range(10):
        number = rng.randrange(len(files))
        if number in present and len(present) > 1 and rng.random() < 0.7:
            daemon.delete(f"/v1/graphs/{name}/imports/{present.pop(number)}").ok()
        else:
            present[number] = add(daemon, name, *files[number])
    return sorted(present)


def overlapping_files(rng, posts, groups, platform):
    return [(rng.sample(posts, rng.randrange(10, 35)), {"group": rng.choice(groups), **platform})
            for _ in range(5)]


@pytest.mark.parametrize("groups", [["link"], ["text"], ["reshare", "link", "text"]], ids="-".join)
def test_only_the_imports_that_are_present_count(start, store, groups):
    daemon = start("--store", store.location)
    for seed in range(3 if store.shared else 12):
        rng = random.Random(seed)
        platform = {"platform": "board"} if seed % 2 else {}
        files = overlapping_files(rng, make_posts(rng), groups, platform)
        for number in wander(daemon, rng, f"wandered{seed}", files):
            add(daemon, f"direct{seed}", *files[number])
        assert state(daemon, f"wandered{seed}") == state(daemon, f"direct{seed}"), seed


def test_reshares_alone_give_the_trees_of_the_posts_that_are_present(start):
    """A post that is absent still joins those that name it, but its own parent is unknown."""
    daemon = start()
    for seed in range(12):
        rng = random.Random(seed)
        files = overlapping_files(rng, make_posts(rng), ["reshare"], {"platform": "board"})
        left = wander(daemon, rng, f"g{seed}", files)
        present = {post.id: post for number in left for post in files[number][0]}
        trees = defaultdict(set)
        for post in present.values():
            root = post.id
            while root in present and present[root].parent:
                root = present[root].parent
            trees[root].add(post.account)
        found = daemon.get(f"/v1/graphs/g{seed}/cascades").ok()["cascades"]
        accounts = [sorted(share["node"] for share in cascade["active"]) for cascade in found]
        assert (sorted(one for one in accounts if len(one) > 1)
                == sorted(sorted(tree) for tree in trees.values() if len(tree) > 1)), seed
