"""Extracts and layers on a grid of thousandths of a degree, which are 111.2 m at the equator."""

BLOCK = 111.195


def extract(*ways, nodes=None, relations=()):
    """A way is its points and its tags. A node's id is its place in the order of first mention, from 1."""
    ids = {point: i for i, point in enumerate(dict.fromkeys(p for points, _ in ways for p in points), 1)}
    elements = [
        {"type": "node", "id": i, "lon": x / 1000, "lat": y / 1000, "tags": (nodes or {}).get((x, y), {})}
        for (x, y), i in ids.items()
    ]
    for i, (points, tags) in enumerate(ways, 1):
        tags = {"highway": "residential"} | tags
        elements.append({"type": "way", "id": i, "nodes": [ids[p] for p in points], "tags": tags})
    for i, (kind, *members) in enumerate(relations, 1):
        listed = [
            {"type": "node", "ref": ids[own], "role": role} if own in ids else {"type": "way", "ref": own, "role": role}
            for own, role in zip(members, ("from", "via", "to"))
        ]
        elements.append(
            {"type": "relation", "id": i, "members": listed, "tags": {"type": "restriction", "restriction": kind}}
        )
    return {"elements": elements}


def features(*lines, scale=1000):
    def feature(points, properties):
        coordinates = [[x / scale, y / scale, *z] for x, y, *z in points]
        return {
            "type": "Feature",
            "properties": properties,
            "geometry": {"type": "LineString", "coordinates": coordinates},
        }

    return {"type": "FeatureCollection", "features": [feature(*line) for line in lines]}


def blocks(cost):
    return round(float(cost) / BLOCK, 2)


def served(graph):
    return {graph.geometry.names[link.number] for link in graph.links if link.required}


def usable(graph):
    return {graph.geometry.names[link.number] for link in graph.links}
