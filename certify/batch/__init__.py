"""Many graphs: on all cores or on a cluster, with results that survive a crash."""
