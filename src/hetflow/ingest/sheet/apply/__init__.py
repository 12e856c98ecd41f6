"""Follow a reading, and guess nothing. Nothing here may import what makes a guess."""
