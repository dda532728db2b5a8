"""`hybrid-wdp serve`: the pages and routes. They add no auction logic of their own."""
