"""Questions and alternatives whose answers have been tried."""
