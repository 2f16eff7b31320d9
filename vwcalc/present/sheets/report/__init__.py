"""The calculation sheet that `report` writes, a part in each module."""
