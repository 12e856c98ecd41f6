"""The analysis step: `prepare` turns a review into effect sizes, and `results.estimate` pools them."""
