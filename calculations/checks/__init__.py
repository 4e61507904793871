"""The quality checks on proposed SRTs. Only what is certainly wrong fails."""
