# No processing
name: none
