"""A file for each step of the life cycle has its equations, which numba compiles."""
