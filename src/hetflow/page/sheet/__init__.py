"""A reviewer's sheet as it was read, and the settings that a click on it stands for."""
