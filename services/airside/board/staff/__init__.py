"""What one person needs on their phone."""
