"""The JSON API for operators' planning tools. docs/api.md is its manual."""
