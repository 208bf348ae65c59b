"""Problems, routes and proofs as files. No verdict rests on these."""
