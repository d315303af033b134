# A domain from a file: a plate with a window, heated more strongly towards its right edge.
name: plate with a window
vertices: [[0, 0], [4, 0], [4, 3], [0, 3]]
holes:
  - [[1, 1], [2.5, 1], [2.5, 2], [1, 2]]
source: exp(x / 4)
