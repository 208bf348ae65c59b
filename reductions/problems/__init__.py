"""What an instance and a solution are, for each problem."""
