"""Fixtures and services that the tests, the fuzzers, the benchmark and the demo share."""
