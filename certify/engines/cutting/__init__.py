"""Branch and cut for any `LinearSystem`, on HiGHS's simplex, writing a linear proof as it ends."""
