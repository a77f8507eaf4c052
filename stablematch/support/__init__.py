"""What every room may use: words, errors, atomic writing and progress."""
