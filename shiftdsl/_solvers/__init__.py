"""Problem to plans and bounds, in several ways behind one interface."""
