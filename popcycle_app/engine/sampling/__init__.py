"""Drawing from any smooth density. Nothing here knows of salmon."""
