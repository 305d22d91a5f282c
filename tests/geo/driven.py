"""Driven distances between cities, in km. No figure of the map is fitted on them.

Europe: the `eurodist` table of R's datasets package. United States: Google Maps routes between
state capitols, from `pareto-optimized-road-trip/my-waypoints-dist-dur.tsv` in
github.com/rhiever/Data-Analysis-and-Machine-Learning-Projects.
"""

CHECKED_CITY_PAIRS = [
    ("Barcelona", "Madrid", 636),
    ("Barcelona", "Paris", 1033),
    ("Brussels", "Paris", 285),
    ("Cologne", "Munich", 583),
    ("Hamburg", "Munich", 805),
    ("Lyon", "Paris", 471),
    ("Madrid", "Paris", 1273),
    ("Milan", "Rome", 586),
    ("Munich", "Paris", 821),
    ("Munich", "Vienna", 428),
    ("Atlanta, GA", "Madison, WI", 1397),
    ("Boston, MA", "Columbus, OH", 1246),
    ("Boston, MA", "Hartford, CT", 163),
    ("Boston, MA", "Oklahoma City, OK", 2711),
    ("Denver, CO", "Little Rock, AR", 1556),
    ("Denver, CO", "Raleigh, NC", 2688),
    ("Denver, CO", "Salt Lake City, UT", 841),
    ("Indianapolis, IN", "Phoenix, AZ", 2734),
    ("Indianapolis, IN", "Sacramento, CA", 3519),
    ("Saint Paul, MN", "Columbus, OH", 1216),
]
