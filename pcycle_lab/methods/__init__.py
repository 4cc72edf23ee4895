"""Design methods. Each is called with a problem and a search, and returns an outcome."""
