"""The plans that trade spend against risk."""
