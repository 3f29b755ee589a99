"""What the API tests, browser tests and benchmarks share."""
