"""Finds the competitive ratio of LRU, against the best choice of the page to evict."""

from collections.abc import Iterator

import simatrix as sx

PAGES, SLOTS = range(5), 3


def lru(cache: tuple[int, ...]) -> Iterator[tuple[int, tuple[int, ...], int]]:
    for page in PAGES:
        others = (kept for kept in cache if kept != page)
        yield page, (page, *others)[:SLOTS], int(page not in cache)


def any_choice(cache: frozenset[int]) -> Iterator[tuple[int, frozenset[int], int]]:
    for page in PAGES:
        for evicted in [page] if page in cache else cache:
            yield page, cache - {evicted} | {page}, int(page not in cache)


online = sx.explore("min-plus", {tuple(range(SLOTS)): 0}, step=lru)
best = sx.explore("min-plus", {frozenset(range(SLOTS)): 0}, step=any_choice)
print(sx.ratio(best, online))
