"""Speed at national size. `python -m benchmarks.scale` builds the sites and measures them."""
