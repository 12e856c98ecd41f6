"""The simulation study: draws data, and passes them through the same `effects` and `stats` as real data."""
