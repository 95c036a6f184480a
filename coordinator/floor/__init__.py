"""What happens on the shop floor, and the desk where it is reported."""
