"""Whether a row of a sheet is a study or an arm."""
