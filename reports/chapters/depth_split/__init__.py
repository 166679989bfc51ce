"""The split of a mixed catch by depth."""
