"""Independent solves on an executor: local processes, a Dask cluster or the caller's own."""
