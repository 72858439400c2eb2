"""The cell that tables are made of, and kinds of table that belong to no one study."""
