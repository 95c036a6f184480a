"""How the stored facts become a schedule: timetables, their order of merit, and what counting can prove."""
