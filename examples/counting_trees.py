"""Count trees and partitions from their generating functions, and estimate how fast the trees grow."""

import lazyseries as ls

R, x = ls.ring("x")

# Pólya: a rooted tree is a root with a multiset of rooted trees.
rooted = R.fixed_point(lambda T: x * ls.exp(R.sum(lambda k: T(x**k) / k, start=1)))
# Otter: free trees from rooted ones.
free = rooted - (rooted**2 - rooted(x**2)) / 2
# Cayley: with labels, the same equation has no symmetries to correct for.
labelled = ls.solve("T = x*exp(T)")["T"].laplace()
partitions = R.product(lambda k: 1 / (1 - x**k))

print("rooted trees:", *rooted[1:11])
print("free trees:", *free[1:11])
print("labelled rooted trees:", *labelled[1:8])
print("partitions of 100:", partitions[100])

# There are about C * growth^n / n^(3/2) rooted trees on n nodes.
n = 300
print(f"growth: {float(rooted[n + 1] / rooted[n]) * (1 + 1 / n) ** 1.5:.4f}")
