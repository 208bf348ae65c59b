"""Tables with a row for each link: CSV, and the properties of GeoJSON."""
