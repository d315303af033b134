# A material in a million layers, which conducts far better along them than across them.
name: a million layers
vertices: [[0, 0], [1, 0], [1, 1], [0, 1]]
coefficient: exp(3 * sin(2 * pi * 2^20 * x))
