"""Jobs over many recordings, in one process, in several or on a Dask cluster."""
