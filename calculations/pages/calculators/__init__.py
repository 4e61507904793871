"""Each calculator's form and examples. The registry lists them."""
