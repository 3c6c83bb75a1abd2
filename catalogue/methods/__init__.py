"""Groups of the methods of `Catalogue`."""
