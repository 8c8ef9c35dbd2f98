"""Tools for working on the project. Run them from its top folder, as `python -m scripts.NAME`."""
