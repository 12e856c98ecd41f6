"""Reviewers' own spreadsheets: guess how one is read, follow that reading, and check it after each edit."""
