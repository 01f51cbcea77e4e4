"""What the answer rests on: a design with the assumed inputs varied over their plausible ranges."""
