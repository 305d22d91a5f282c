"""Checking a plan on real roads: asking a router, keeping its answers, and solving again."""
