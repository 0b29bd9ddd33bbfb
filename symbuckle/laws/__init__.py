"""The stiffness and the other functions of x: where they switch, and the pieces that they make."""
