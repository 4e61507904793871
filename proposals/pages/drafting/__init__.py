"""The pages on which a TOVR, a proposal or a change is drafted, checked and submitted."""
