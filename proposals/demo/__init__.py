"""The demo. Its railway, operators, trains and values are all made up."""
