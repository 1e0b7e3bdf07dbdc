"""The stages of the workflow, each a function from files to files. Nothing here is public."""
