"""Tables in and out, as CSV, xlsx or pasted cells. `table.read_table` is the way in."""
