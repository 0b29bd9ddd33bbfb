"""What a user asks: the inputs, their validity, the unit form, and each kind of problem."""
