"""The calls. Each one only calls services and queries."""
