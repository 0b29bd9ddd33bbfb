"""The parts of a beam that buckles sideways and twists."""
