"""What a linked project hands out: tables, linked data and the report."""
