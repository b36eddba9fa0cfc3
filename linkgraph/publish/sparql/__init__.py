"""Read-only SPARQL. A query runs in a process of its own, since only a process can be stopped."""
