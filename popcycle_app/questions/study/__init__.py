"""A study is a table with its settings. These modules turn it into what estimation takes."""
