"""What the user sees: text, status lines and pictures."""
