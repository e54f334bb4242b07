# A dask cluster: a local one, or the one at compute.address
name: dask
threads: null
chunk_size: null
workers: null
address: null
