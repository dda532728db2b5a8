"""Live sales: their files, their routes, and the streams that keep their pages up to date."""
