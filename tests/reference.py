"""Values to test against, for −Δu = 1 with u = 0 on the boundary."""

# hp-FEM (NGSolve, order 13, graded corners); the square and the equilateral triangle have closed forms.
EXACT = {
    "triangle": 0.3404448258185,
    "star": 0.0805138385381,
    "square": 0.0351442537388,
    "equilateral": 0.0054126587737,
    "hexagon": 0.2588647374103,
    "lshape": 0.2140758026865,
    "frame": 0.7397182728457,
}

# On deep grids the midpoint rule's error tends to c / (2^d − 1)².
ERROR_CONSTANT = {"triangle": 0.0654, "star": 0.0544, "lshape": -0.129}


def _from_level_two(energies):
    return dict(enumerate(map(float, energies.split()), start=2))


# Sparse direct solves on the same grids, by (domain, quadrature, glue) and then d.
DISCRETE = {
    ("triangle", "midpoint", "all"): _from_level_two(
        "0.3485491389880 0.3418060420309 0.3407367120218 0.3405129407321 "
        "0.3404613056690 0.3404488804105 0.3404458314866 0.3404450762497"
    ),
    ("triangle", "gauss", "all"): _from_level_two(
        "0.3253364246728 0.3376687717839 0.3398400995193 0.3403032271090 "
        "0.3404105399935 0.3404363887384 0.3404427330538"
    ),
    ("star", "midpoint", "all"): _from_level_two(
        "0.0892908642481 0.0817739262201 0.0807680361769 0.0805718313722 "
        "0.0805277170109 0.0805172336267 0.0805146780299 0.0805140472348"
    ),
    ("star", "gauss", "all"): _from_level_two(
        "0.0762622040675 0.0789216026685 0.0798990117459 0.0802766828335 "
        "0.0804230038681 0.0804792964793 0.0805007815872"
    ),
    ("star", "midpoint", "sides"): _from_level_two(
        "0.0892913362403 0.0817739685192 0.0807680438868 0.0805718330917 0.0805277174210 0.0805172337272"
    ),
    ("lshape", "midpoint", "all"): _from_level_two(
        "0.1987882944673 0.2113926417749 0.2134980489442 0.2139411943287 "
        "0.2140432961523 0.2140678159228 0.2140738235056 0.2140753101170"
    ),
    ("lshape", "gauss", "all"): _from_level_two(
        "0.1883471770796 0.2086775174586 0.2126785203108 0.2136677056097 "
        "0.2139461103088 0.2140318681192 0.2140601805673"
    ),
}
