"""What happens on the shop floor.

`events/` has one record and one rule for each thing that people report. `recording/` is the machinery that writes any
such event to the blackboard, once. The files beside them serve both: what an event is, and what people are shown.
"""
