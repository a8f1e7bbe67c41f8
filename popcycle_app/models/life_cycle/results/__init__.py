"""What is made of the kernel's numbers: statistics, plots, sentences and cautions."""
