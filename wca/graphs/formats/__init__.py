"""One reader a format, and detection."""
