"""Writing and submitting a TOVR, a proposal or a change."""
