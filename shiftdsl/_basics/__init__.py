"""What every room uses: times, words, diagnostics, errors and size limits."""
