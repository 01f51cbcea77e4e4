"""Small chances. Points are rows of independent standard normal coordinates, one for each uncertain input."""
