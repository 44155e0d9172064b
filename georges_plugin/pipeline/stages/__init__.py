"""The four stages: `analyse`, `decide`, `render` and `deliver`, and what they call."""
