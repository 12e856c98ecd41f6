"""The project's config: reading it, checking it, and listing the reviews that it names."""
