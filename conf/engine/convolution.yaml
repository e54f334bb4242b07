# Exact Zoeppritz primaries, convolved with the wavelet
name: convolution
