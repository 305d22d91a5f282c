"""Roads along the built-in highway map.

The map is an undirected graph (`graph`) with a contraction hierarchy for each metric
(`hierarchy`). A place joins a few edges nearby (`access`). From there Dijkstra's algorithm climbs
a hierarchy to some dozens of junctions, the place's hubs (`hub_labels`). The best road between two
places passes a hub of both (`pairs`), and its figures are the sum of the two labels' (`figures`),
so only a road that is drawn has to be unpacked (`paths`). `router` keeps what is known of places,
and `roads` serves a trip. docs/developer/map.md has more.
"""
