"""What every layer uses: errors, files, numbers as text, and plots and tables as data."""
