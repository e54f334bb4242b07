# Threads of this process
name: local
threads: null
chunk_size: null
