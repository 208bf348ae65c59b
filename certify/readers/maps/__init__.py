"""Street maps: OpenStreetMap, GraphML and line geometry."""
