"""Results to HTML, Excel, CSV and GeoJSON."""
