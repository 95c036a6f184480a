"""Why a plan is as it is, and what more equipment would save."""
