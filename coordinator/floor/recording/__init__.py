"""How any event reaches the blackboard: once, with its consequences and its entry in the journal."""
