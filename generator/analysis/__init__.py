"""What can be known of routines: sets, decisions, conflicts and the class."""
