"""Checking any plan against the rules. These checks are written apart from the planner's, so each tests the other."""
