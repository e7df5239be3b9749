"""The one way through: read, interpret, lay out, design, solve, check, write."""
