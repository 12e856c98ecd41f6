"""The stored versions of a review, and the comparison of two results."""
