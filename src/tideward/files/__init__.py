"""Users' files to clean tables, with every problem named."""
