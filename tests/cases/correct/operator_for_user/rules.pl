tea needs water.
