"""Suggested values for missing SRTs, from the SRTs that the catalogue already has."""
