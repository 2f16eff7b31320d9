"""What is drawn on a panel: members, supports, loads, cracks and the lines of a grid."""
