"""What the templates in templates/page/ show."""
