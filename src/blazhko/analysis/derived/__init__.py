"""The numbers that a paper prints, derived from the fitted star. docs/publishing.md has their conventions."""
