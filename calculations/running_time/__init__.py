"""The running-time model: a train, a route profile, and the quickest run of one over the other."""
