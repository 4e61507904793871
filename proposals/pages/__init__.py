"""The operators' site. Its views only call services and queries."""
