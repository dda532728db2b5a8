"""Shippers that bid for routes between cities. The goods are the roads."""

import functools
import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from hybrid_wdp.generators.cats.bidders import Alternatives, XorBidders
from hybrid_wdp.model.settings import real, setting, whole

Road = tuple[int, int]

CITIES_PER_GOOD = 0.4
LEAST_CITIES = 4


@dataclass(frozen=True)
class Paths(XorBidders):
    name = "paths"

    #: Each city is first joined to this many of its nearest neighbours.
    nearest: int = setting(2, whole(1, 10))
    roads_per_city: float = setting(3.0, real(1, 10))
    #: A shipment is worth up to this multiple of the straight distance.
    shipping_factor: float = setting(1.5, real(1.01, 3))
    routes: int = setting(5, whole(1, 100))

    def bidders(self, draw: Random, goods: int) -> Iterator[Alternatives]:
        """A road becomes a good when a route first uses it, until there are `goods` of them."""
        count = max(LEAST_CITIES, round(CITIES_PER_GOOD * goods))
        places = [(draw.random(), draw.random()) for _ in range(count)]
        network = _Network(places, self._roads(draw, places))
        good_of: dict[Road, int] = {}
        while True:
            start, end = draw.sample(range(count), 2)
            value = math.dist(places[start], places[end]) * draw.uniform(1, self.shipping_factor)
            routes = list(itertools.islice(network.routes(start, end, value), self.routes))
            price = routes[-1][0] if len(routes) == self.routes else value
            yield {
                frozenset(good_of.setdefault(road, len(good_of)) for road in roads): price
                for _, roads in routes
                if len(good_of) + sum(road not in good_of for road in roads) <= goods
            }

    def _roads(self, draw: Random, places: list[tuple[float, float]]) -> list[Road]:
        cities = range(len(places))
        roads: dict[Road, None] = {}
        for city, place in enumerate(places):
            distances = ((math.dist(place, places[other]), other) for other in cities)
            for _, other in heapq.nsmallest(self.nearest + 1, distances)[1:]:
                roads[_road(city, other)] = None
        wanted = min(self.roads_per_city * len(cities), math.comb(len(cities), 2))
        while len(roads) < wanted:
            roads[_road(*draw.sample(cities, 2))] = None
        return list(roads)


def _road(one: int, other: int) -> Road:
    return min(one, other), max(one, other)


class _Network:
    def __init__(self, places: list[tuple[float, float]], roads: list[Road]) -> None:
        self._lengths: list[dict[int, float]] = [{} for _ in places]
        for one, other in roads:
            length = math.dist(places[one], places[other])
            self._lengths[one][other] = self._lengths[other][one] = length
        self._distances_to = functools.lru_cache(maxsize=1000)(self._dijkstra)

    def routes(self, start: int, end: int, limit: float) -> Iterator[tuple[float, list[Road]]]:
        """The length and the roads of each route shorter than `limit`, shortest first, by A*."""
        to_end = self._distances_to(end)
        queue = [(0.0, 0.0, [start])]
        while queue:
            _, length, cities = heapq.heappop(queue)
            if cities[-1] == end:
                yield length, [_road(*pair) for pair in itertools.pairwise(cities)]
                continue
            for city, step in self._lengths[cities[-1]].items():
                estimate = length + step + to_end.get(city, math.inf)
                if estimate < limit and city not in cities:
                    heapq.heappush(queue, (estimate, length + step, [*cities, city]))

    def _dijkstra(self, source: int) -> dict[int, float]:
        distances: dict[int, float] = {}
        queue = [(0.0, source)]
        while queue:
            distance, city = heapq.heappop(queue)
            if city not in distances:
                distances[city] = distance
                for other, step in self._lengths[city].items():
                    heapq.heappush(queue, (distance + step, other))
        return distances
